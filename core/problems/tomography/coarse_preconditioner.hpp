#pragma once

#include "core/ipm/problem.hpp"
#include "core/problems/tomography/attenuation.hpp"
#include "core/problems/tomography/coarse_space.hpp"

namespace ipmscope {

/// B + CᵀC ⊗ U(UᵀRᵀRU)Uᵀ, where B is a preconditioner that works pixel by pixel, and so knows only the diagonal of
/// RᵀR. `gram` is CᵀC. Throws Cancelled when asked to stop.
std::unique_ptr<Preconditioner> withCoarseTerm(std::unique_ptr<Preconditioner> pixelwise, CoarseSpace space,
                                               const Attenuation& gram, const std::stop_token& stop);

}  // namespace ipmscope
