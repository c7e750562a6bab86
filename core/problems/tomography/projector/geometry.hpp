#pragma once

#include <cmath>
#include <numbers>
#include <optional>

#include "core/linalg/vector.hpp"

namespace ipmscope {

constexpr double radiansPerDegree = std::numbers::pi / 180;

/// A point on a ray and its unit direction. x points right and y up, from the centre of the image.
struct Ray {
    double x, y, dx, dy;
};

/// A detector lit from a point.
struct Fan {
    double sourceOrigin = 0;
    double sourceDetector = 0;
    /// Whether it is an arc around the source, and not flat.
    bool isArc = false;

    /// Between the central ray and the one to this place along the detector.
    double angleAt(double position) const {
        return isArc ? position / sourceDetector : std::atan(position / sourceDetector);
    }

    bool operator==(const Fan&) const = default;
};

/// At angle a the detector's index grows along (cos a, sin a), and a fan's source lies toward (sin a, −cos a).
struct Geometry {
    Vector angles;  ///< in radians
    std::size_t bins = 0;
    double binSize = 1;
    /// The rotation axis lies at the index (bins − 1)/2 + axisOffset.
    double axisOffset = 0;
    std::optional<Fan> fan{};

    std::size_t rays() const { return angles.size() * bins; }
    double axisIndex() const { return (static_cast<double>(bins) - 1) / 2 + axisOffset; }
    /// The distance along the detector from the axis's shadow.
    double position(std::size_t bin) const { return (static_cast<double>(bin) - axisIndex()) * binSize; }
    double magnification() const { return fan ? fan->sourceDetector / fan->sourceOrigin : 1; }
    /// With each `factor` bins as one; those left over at the end go.
    Geometry binned(std::size_t factor) const;
    /// Rays are numbered angle by angle.
    Ray ray(std::size_t index) const;

    bool operator==(const Geometry&) const = default;
};

/// level × level pixels around the axis, row 0 on top.
struct Grid {
    std::size_t level = 0;
    double pixelSize = 1;

    std::size_t pixels() const { return level * level; }
    double width() const { return static_cast<double>(level) * pixelSize; }
    /// The x of a column's centre, or minus the y of a row's.
    double coordinate(std::size_t index) const {
        return (static_cast<double>(index) - (static_cast<double>(level) - 1) / 2) * pixelSize;
    }

    bool operator==(const Grid&) const = default;
};

/// `count` angles in radians from `start` up to, but without, `stop`, which are in degrees.
Vector evenAngles(std::size_t count, double start, double stop);

}  // namespace ipmscope
