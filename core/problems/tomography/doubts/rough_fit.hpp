#pragma once

#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {

/// The share of a log sinogram that no coarse, non-negative image explains, beyond its noise. It takes a few
/// hundredths of a second whatever the scan's size, so other readings of a scan can be tried with it.
double roughMisfit(ConstSpan sinogram, const Geometry& geometry);

/// How much more of it is unexplained once each view has lost the level of the detector's ends.
double misfitAddedByLevelling(ConstSpan sinogram, const Geometry& geometry);

/// The share that such an image leaves of a problem's data as they are: on its grid's width, with its noise and
/// its air. The image is fitted with the problem's weights, and judged with those of `judgedBy`, if there are any.
double posedMisfit(const TomographyData& data, ConstSpan judgedBy);

/// The rough misfit about the axis that the sinogram gives under this geometry.
double misfitWithOwnAxis(ConstSpan sinogram, Geometry geometry);

}  // namespace ipmscope
