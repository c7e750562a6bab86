#pragma once

#include "core/ipm/problem.hpp"
#include "core/linalg/approximate/approximation.hpp"
#include "core/problems/explicit/standard_form.hpp"

namespace ipmscope {

/// Uses the approximation for Q's block if Q has entries off its diagonal, and otherwise for the normal equations.
/// The form must outlive it.
std::unique_ptr<Preconditioner> makeApproximatePreconditioner(const StandardForm& form,
                                                              std::unique_ptr<Approximation> approximation);

}  // namespace ipmscope
