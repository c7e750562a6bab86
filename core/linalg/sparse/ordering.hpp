#pragma once

#include <span>
#include <vector>

#include "core/support/triplet.hpp"

namespace ipmscope {

using Indices = std::vector<std::uint32_t>;

/// An order of elimination that keeps a factor sparse: the place of each row in it. It takes the pattern of the
/// lower triangle, and uses Eigen's approximate minimum degree. Within a StopScope it may throw Cancelled.
Indices minimumDegreeOrder(std::size_t size, std::span<const Triplet> lower);

/// Entries, grouped by a key below `keys`.
struct Groups {
    template <class Key>
    Groups(std::size_t keys, std::span<const Triplet> entries, const Key& keyOf)
        : start(keys + 2), members(entries.size()) {
        for (const Triplet& entry : entries) ++start[keyOf(entry) + 2];
        for (std::size_t key = 2; key < start.size(); ++key) start[key] += start[key - 1];
        for (std::uint32_t k = 0; k < entries.size(); ++k) members[start[keyOf(entries[k]) + 1]++] = k;
    }

    /// Their places among the entries.
    std::span<const std::uint32_t> of(std::size_t key) const {
        return std::span(members).subspan(start[key], start[key + 1] - start[key]);
    }

    Indices start;
    Indices members;
};

}  // namespace ipmscope
