#pragma once

#include <stop_token>

#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// Filtered back-projection of one sinogram: the quick, classical image. A fan that covers less than a full turn is
/// not weighted for it, so its shading is only approximate. Throws Cancelled when asked to stop.
Vector filteredBackProjection(ConstSpan sinogram, const Geometry& geometry, const Grid& grid,
                              const std::stop_token& stop = {});

}  // namespace ipmscope
