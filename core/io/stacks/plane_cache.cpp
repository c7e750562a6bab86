#include "core/io/stacks/plane_cache.hpp"

#include <algorithm>
#include <utility>

namespace ipmscope {

Array PlaneCache::plane(const std::string& name, const std::vector<std::size_t>& shape, std::size_t axis,
                        std::size_t index, const Read& read) {
    Block& block = blocks_[name];
    // The slices of a detector that is upside down are asked for from the last plane to the first.
    const bool descends = std::exchange(block.last, index) == index + 1 && end_ > 0;
    const bool isHeld = !block.planes.shape.empty() && block.axis == axis && index >= block.first &&
                        index < block.first + block.planes.shape[axis];
    if (isHeld) return block.planes.plane(axis, index - block.first);

    // 128 MB of numbers. Beyond a few dozen planes, reading no longer counts beside solving.
    constexpr std::size_t mostValues = std::size_t{1} << 24U;
    constexpr std::size_t mostPlanes = 32;
    const std::size_t inPlane = std::max<std::size_t>(1, shape[(axis + 1) % 3] * shape[(axis + 2) % 3]);
    const std::size_t wanted = descends ? index + 1 : std::max(std::min(end_, shape[axis]), index) - index;
    const std::size_t count = std::min({wanted, mostPlanes, mostValues / inPlane});
    block = {.planes = {}, .last = index};
    if (count > 1) {
        const std::size_t first = descends ? index + 1 - count : index;
        block = {axis, first, read(first, count), index};
        return block.planes.plane(axis, index - first);
    }
    Array alone = read(index, 1);
    alone.shape.erase(alone.shape.begin() + static_cast<std::ptrdiff_t>(axis));
    return alone;
}

}  // namespace ipmscope
