#pragma once

#include <array>

#include "core/io/array_file.hpp"

namespace ipmscope {

/// Which axis of a three-dimensional array is which.
struct StackAxes {
    /// From such as "slices,angles,bins". Throws InputError.
    static StackAxes parse(const std::string& text);

    std::string text() const;
    /// With the angles first.
    Array sinogram(const ArrayFile& file, const std::string& name, std::size_t slice) const;

    bool operator==(const StackAxes&) const = default;

    std::size_t angles = 0;
    std::size_t slices = 1;
    std::size_t bins = 2;
};

/// Another order, if the usual one gives no sinogram and that does. `angleCount` is 0 if it is not known.
std::optional<StackAxes> likelierAxes(const ArrayFile& file, const std::string& name, std::size_t angleCount);

}  // namespace ipmscope
