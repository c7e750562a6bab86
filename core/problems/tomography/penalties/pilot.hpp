#pragma once

#include <array>

#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {

/// Total variation takes from every step a height in proportion to λ, most from small things. The `pilot`, a rough
/// solution of `smooth` under these `lambda`, shows where the steps are and which way they go. This is the linear
/// cost that gives their height back, and that keeps each material out of the places that the other holds.
Vector costFromPilot(const TomographyProblem& smooth, std::array<double, 2> lambda, ConstSpan pilot);

}  // namespace ipmscope
