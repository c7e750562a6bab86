#pragma once

#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

struct AxisEstimate {
    double offset = 0;  ///< in bins, as Geometry::axisOffset
    /// False where the scan cannot tell: too narrow a range of angles, or nothing in view.
    bool trustworthy = false;
    /// Where it comes from opposite rays: their squared difference over their variance.
    double mismatch = infinity;
};

/// Over about five bins.
Vector smoothedAlongDetector(ConstSpan sinogram, std::size_t bins);

/// Finds the rotation axis of a log sinogram. The geometry's own offset is ignored.
AxisEstimate findRotationAxis(ConstSpan sinogram, const Geometry& geometry);

}  // namespace ipmscope
