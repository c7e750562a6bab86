#pragma once

#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// A reading that a stray photon or particle has made far brighter than all around it. It draws a streak.
struct Zinger {
    std::size_t ray = 0;
    /// The log data of the readings around it.
    double expected = 0;
    /// Then it cannot be a narrow gap in the object.
    bool outshinesBeam = false;
};

std::vector<Zinger> findZingers(ConstSpan sinogram, const Geometry& geometry);

/// The 2-norm of what they take from the log data.
double sizeOf(const std::vector<Zinger>& zingers, ConstSpan sinogram);

}  // namespace ipmscope
