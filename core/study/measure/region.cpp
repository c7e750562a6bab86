#include "core/study/measure/region.hpp"

#include <algorithm>
#include <cmath>

namespace ipmscope {
namespace {

/// By whether a ray to the right crosses an odd number of its sides.
bool isInPolygon(const std::vector<Place>& corners, Place place) {
    bool isInside = false;
    Place from = corners.back();
    for (const Place to : corners) {
        if ((from.y > place.y) != (to.y > place.y) &&
            place.x < std::lerp(from.x, to.x, (place.y - from.y) / (to.y - from.y)))
            isInside = !isInside;
        from = to;
    }
    return isInside;
}

std::size_t pixelAlong(double share, std::size_t count) {
    return static_cast<std::size_t>(
        std::clamp(share * static_cast<double>(count), 0.0, static_cast<double>(count - 1)));
}

}  // namespace

std::pair<Place, Place> Region::bounds() const {
    const auto [left, right] = std::ranges::minmax(corners, {}, &Place::x);
    const auto [top, bottom] = std::ranges::minmax(corners, {}, &Place::y);
    return {{left.x, top.y}, {right.x, bottom.y}};
}

bool Region::contains(Place place) const {
    if (shape == Shape::Polygon) return isInPolygon(corners, place);
    const auto [least, most] = bounds();
    if (place.x < least.x || place.x >= most.x || place.y < least.y || place.y >= most.y) return false;
    if (shape == Shape::Rectangle) return true;
    if (shape == Shape::Labelled) {
        const std::size_t side = labelled->side;
        return std::ranges::binary_search(labelled->pixels,
                                          pixelAlong(place.y, side) * side + pixelAlong(place.x, side));
    }
    const double radius = std::hypot((2 * place.x - least.x - most.x) / (most.x - least.x),
                                     (2 * place.y - least.y - most.y) / (most.y - least.y));
    return radius <= 1 && (shape == Shape::Ellipse || radius >= hole);
}

std::vector<std::uint32_t> Region::pixelsIn(std::size_t rows, std::size_t columns) const {
    if (labelled && labelled->side == rows && rows == columns) return labelled->pixels;
    const auto [least, most] = bounds();
    const auto centre = [](std::size_t index, std::size_t count) {
        return (static_cast<double>(index) + 0.5) / static_cast<double>(count);
    };
    std::vector<std::uint32_t> pixels;
    for (std::size_t i = pixelAlong(least.y, rows); i <= pixelAlong(most.y, rows); ++i) {
        for (std::size_t j = pixelAlong(least.x, columns); j <= pixelAlong(most.x, columns); ++j) {
            if (contains({centre(j, columns), centre(i, rows)}))
                pixels.push_back(static_cast<std::uint32_t>(i * columns + j));
        }
    }
    return pixels;
}

}  // namespace ipmscope
