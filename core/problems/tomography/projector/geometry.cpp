#include "core/problems/tomography/projector/geometry.hpp"

#include <cmath>

namespace ipmscope {

Geometry Geometry::binned(std::size_t factor) const {
    const auto width = static_cast<double>(factor);
    return {angles, bins / factor, binSize * width, (axisOffset + static_cast<double>(bins % factor) / 2) / width,
            fan};
}

Ray Geometry::ray(std::size_t index) const {
    const double cosine = std::cos(angles[index / bins]);
    const double sine = std::sin(angles[index / bins]);
    const double u = position(index % bins);
    if (!fan) return {u * cosine, u * sine, -sine, cosine};

    if (fan->isArc) {
        // It is the ray of a parallel beam at another angle.
        const double turned = angles[index / bins] - fan->angleAt(u);
        const double fromAxis = fan->sourceOrigin * std::sin(fan->angleAt(u));
        return {fromAxis * std::cos(turned), fromAxis * std::sin(turned), -std::sin(turned), std::cos(turned)};
    }
    const double distance = fan->sourceDetector;
    const double length = std::hypot(u, distance);
    const double atAxis = u / magnification();
    return {atAxis * cosine, atAxis * sine, (u * cosine - distance * sine) / length,
            (u * sine + distance * cosine) / length};
}

Vector evenAngles(std::size_t count, double start, double stop) {
    Vector angles(count);
    for (std::size_t k = 0; k < count; ++k) {
        angles[k] =
            (start + (stop - start) * static_cast<double>(k) / static_cast<double>(count)) * radiansPerDegree;
    }
    return angles;
}

}  // namespace ipmscope
