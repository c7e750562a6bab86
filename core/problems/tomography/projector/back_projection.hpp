#pragma once

#include <stop_token>

#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// How the ramp is rolled off toward the highest frequency that both bins and pixels can show.
enum class RampWindow {
    Cosine,  ///< has halved there
    Hann,    ///< is zero there
};

/// Filtered back-projection of one sinogram: the quick, classical image. A fan that covers less than a full turn is
/// not weighted for it, so its shading is only approximate. Throws Cancelled when asked to stop.
Vector filteredBackProjection(ConstSpan sinogram, const Geometry& geometry, const Grid& grid,
                              const std::stop_token& stop = {}, RampWindow window = RampWindow::Cosine);

/// Its views, weighted and filtered. Rᵀ takes them to a multiple of nearly the same image, as far as every view saw
/// it.
Vector rampFiltered(ConstSpan sinogram, const Geometry& geometry, const Grid& grid, RampWindow window);

}  // namespace ipmscope
