#pragma once

#include <cmath>

#include "core/linalg/sparse_matrix.hpp"
#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope::test {

/// Joseph's matrix straight from its definition, sharing nothing with the projector: calls `entry(ray, pixel,
/// weight)` in the order of the rays.
template <class Entry>
void forEachJosephEntry(const Geometry& geometry, const Grid& grid, const Entry& entry) {
    const auto level = static_cast<long>(grid.level);
    for (std::size_t index = 0; index < geometry.rays(); ++index) {
        const Ray ray = geometry.ray(index);
        const bool byRows = std::abs(ray.dy) >= std::abs(ray.dx);
        for (long line = 0; line < level; ++line) {
            const double across = grid.coordinate(static_cast<std::size_t>(line));
            const double along = byRows ? ray.x + (-across - ray.y) * ray.dx / ray.dy
                                        : -(ray.y + (across - ray.x) * ray.dy / ray.dx);
            const double position = along / grid.pixelSize + static_cast<double>(level - 1) / 2;
            const auto left = static_cast<long>(std::floor(position));
            for (const long place : {left, left + 1}) {
                const double weight = (1 - std::abs(position - static_cast<double>(place))) * grid.pixelSize /
                                      std::abs(byRows ? ray.dy : ray.dx);
                if (place >= 0 && place < level)
                    entry(index, static_cast<std::size_t>(byRows ? line * level + place : place * level + line),
                          weight);
            }
        }
    }
}

/// The same for G, in an order of its own: calls `entry(from, to, ω)` for each pair of neighbours.
template <class Entry>
void forEachNeighbourPair(std::size_t level, std::size_t images, const Entry& entry) {
    for (std::size_t pixel = 0; pixel < images * level * level; ++pixel) {
        const bool hasRight = pixel % level + 1 < level;
        if (hasRight) entry(pixel, pixel + 1, std::sqrt(2.0) - 1);
        if (pixel / level % level + 1 == level) continue;
        entry(pixel, pixel + level, std::sqrt(2.0) - 1);
        if (hasRight) entry(pixel, pixel + level + 1, 1 - std::sqrt(0.5));
        if (pixel % level > 0) entry(pixel, pixel + level - 1, 1 - std::sqrt(0.5));
    }
}

inline SparseMatrix storedDifferences(std::size_t level, std::size_t images) {
    std::vector<Triplet> entries;
    forEachNeighbourPair(level, images, [&](std::size_t from, std::size_t to, double omega) {
        const std::size_t edge = entries.size() / 2;
        entries.emplace_back(edge, from, omega);
        entries.emplace_back(edge, to, -omega);
    });
    const std::size_t edges = entries.size() / 2;
    return {edges, images * level * level, std::move(entries)};
}

}  // namespace ipmscope::test
