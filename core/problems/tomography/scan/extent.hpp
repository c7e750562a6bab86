#pragma once

#include <array>

#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// What the two ends of the detector see in each view of a log sinogram: air, at whatever level, or the object.
struct DetectorEnds {
    /// A slice that holds little is judged by the contrast of its volume.
    DetectorEnds(ConstSpan sinogram, std::size_t bins, double leastContrast = 0);

    struct End {
        double level = 0;
        bool isCovered = false;
    };

    /// The share of the views in which the object covers this end.
    double coveredShare(std::size_t side) const;
    /// Absent in a view that covers both.
    std::optional<double> airOf(std::size_t view) const;
    /// Whether the ends read too much for a drifting beam, so that something wider surrounds the object.
    bool isEnclosed() const;
    bool showsObject() const { return contrast > noise / 2; }

    std::vector<std::array<End, 2>> views;
    /// The usual level of a view's lower end, its usual height above that beyond the noise, and the noise.
    double floor = 0;
    double contrast = 0;
    double noise = 0;
    /// Whether the readings usually grow inward from each end, as they do inside an object.
    bool risesFromBothEnds = false;
};

/// How far the object reaches from the axis, in lengths at the axis.
struct Extent {
    Extent(ConstSpan sinogram, const Geometry& geometry);

    double radius = 0;
    /// The radius that every view saw, or with a full turn, every view or its opposite.
    double seenRadius = 0;
    /// Whether the object runs beyond that, so that `radius` is only an estimate.
    bool isTruncated = false;
    /// As in DetectorEnds.
    double contrast = 0;
};

bool coversFullTurn(const Geometry& geometry);

}  // namespace ipmscope
