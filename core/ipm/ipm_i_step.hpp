#pragma once

#include "core/ipm/direction.hpp"
#include "core/ipm/settings.hpp"

namespace ipmscope {

/// Evens out the products t∘s, if that is needed to start inside the neighbourhood N∞(γ, β).
void moveIntoNeighbourhood(Point& point, const IpmISettings& constants);

/// The longest step, to within 5%, that stays in N∞(γ, β) and meets Armijo's condition on μ. Zero if there is none.
double ipmIStep(const Trial& trial, const IpmISettings& constants, const SolveContext& context);

/// Lemma 1's α̃: the step that is guaranteed for a direction with M_x, M_s ≤ M.
double lemmaStep(const IpmISettings& constants, double M);

}  // namespace ipmscope
