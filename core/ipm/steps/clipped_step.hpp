#pragma once

#include "core/ipm/direction.hpp"
#include "core/ipm/problem.hpp"

namespace ipmscope {

/// Throws InputError unless the bounds are just x ≥ 0, and there are no equalities that the step would break.
void checkClippingSuits(const Problem& problem, const BoundPairs& pairs);

/// Moves the trial's `point`: each x and s takes its whole step, but keeps a tenth of its value. So the few
/// variables that block the ordinary step hold up no others. Nothing proves that this converges.
void takeClippedStep(const Problem& problem, const Trial& trial, Point& point);

}  // namespace ipmscope
