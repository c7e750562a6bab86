#pragma once

#include "core/problems/tomography/scan/extent.hpp"

/// Views that jitter sideways, as on a stage with play, blur the image.
namespace ipmscope {

/// How far each view of a log sinogram lies from where the others put it, in bins. A shift of the axis or of the
/// whole object is no part of that. Empty if the scan cannot tell.
Vector findShifts(ConstSpan sinogram, const Geometry& geometry, const DetectorEnds& ends);

/// How many bins further along the detector a second energy has its axis, as when it was scanned at another time.
/// Zero where that is too little to be sure of.
double axisApart(ConstSpan first, ConstSpan second, const Geometry& geometry);

/// With each view moved back by its shift; as it is, without any.
Vector shiftedViews(ConstSpan sinogram, std::size_t bins, ConstSpan shifts);

/// How much the views differ from what their neighbours in angle predict, as a share of their size.
double unsteadiness(ConstSpan sinogram, const Geometry& geometry, ConstSpan shifts = {});

}  // namespace ipmscope
