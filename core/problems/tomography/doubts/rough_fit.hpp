#pragma once

#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// The share of a log sinogram that no coarse, non-negative image explains, beyond its noise. It takes a few
/// hundredths of a second whatever the scan's size, so rival readings of a scan can be tried with it.
double roughMisfit(ConstSpan sinogram, const Geometry& geometry);

/// The same about the axis that the sinogram gives under this geometry.
double misfitWithOwnAxis(ConstSpan sinogram, Geometry geometry);

}  // namespace ipmscope
