#pragma once

#include "core/linalg/sparse/ordering.hpp"

namespace ipmscope {

/// The multiplications that a factor takes.
struct FactorWork {
    double ofFactorising = 0;
    double ofSolving = 0;
    double entries = 0;

    FactorWork& operator+=(const FactorWork& other) {
        ofFactorising += other.ofFactorising;
        ofSolving += other.ofSolving;
        entries += other.entries;
        return *this;
    }
};

/// Where a symmetric matrix's factor has entries. A supernode is a run of columns with the same rows, and is stored
/// as one dense block, column after column.
struct Supernodes {
    /// Such a block's part of a product stays in the cache.
    static constexpr std::size_t widest = 128;

    struct Node {
        std::uint32_t first = 0;
        std::uint32_t width = 0;
        /// Its own columns, and then the rows below.
        std::uint32_t height = 0;
        std::size_t firstRow = 0;
        std::size_t firstValue = 0;
    };

    Supernodes() = default;
    /// Keeps the fill of this `order`, though not each place in it.
    Supernodes(Indices order, std::span<const Triplet> lower);

    std::span<const std::uint32_t> rowsOf(const Node& node) const {
        return std::span(rows).subspan(node.firstRow, node.height);
    }

    /// Of each row of the matrix, in the factor.
    Indices places;
    std::vector<Node> nodes;
    Indices nodeOfColumn;
    Indices rows;
    std::size_t values = 0;
    /// Where among the values each of the matrix's entries belongs.
    std::vector<std::size_t> targets;
    FactorWork work;
};

/// What a factor would take in this order, at far less cost than making it.
FactorWork workOfFactor(const Indices& order, std::span<const Triplet> lower);

}  // namespace ipmscope
