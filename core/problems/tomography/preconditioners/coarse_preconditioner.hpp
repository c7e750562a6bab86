#pragma once

#include "core/ipm/problem.hpp"
#include "core/problems/tomography/attenuation.hpp"
#include "core/problems/tomography/preconditioners/coarse_space.hpp"

namespace ipmscope {

/// B + CᵀC ⊗ U(UᵀRᵀRU)Uᵀ, where B is a preconditioner that works pixel by pixel, and so knows only the diagonal of
/// RᵀR. `projected` is UᵀRᵀRU, and `gram` CᵀC.
std::unique_ptr<Preconditioner> withCoarseTerm(std::unique_ptr<Preconditioner> pixelwise, CoarseSpace space,
                                               const Vector& projected, const Attenuation& gram);

}  // namespace ipmscope
