#pragma once

#include <cmath>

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

}  // namespace ipmscope::test
