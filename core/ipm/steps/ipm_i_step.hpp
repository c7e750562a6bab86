#pragma once

#include "core/ipm/steps/outer_step.hpp"

namespace ipmscope {

/// Algorithm IPM-I's: one σ, no correctors, and one step length that stays in the neighbourhood N∞(γ, β).
const OuterStep& ipmIStep();

/// Lemma 1's α̃: the step that is guaranteed for a direction with M_x, M_s ≤ M.
double lemmaStep(const IpmISettings& constants, double M);

}  // namespace ipmscope
