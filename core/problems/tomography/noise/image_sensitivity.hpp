#pragma once

#include "core/problems/tomography/penalties/constrained_problem.hpp"

namespace ipmscope {

/// Differentiates the optimality conditions of `smooth` with the `additions`, at the image x. docs/measuring.md has
/// the formulas.
std::unique_ptr<Sensitivity> makeSensitivity(const TomographyProblem& smooth, const Additions& additions,
                                             ConstSpan x, std::optional<double> noise, const std::stop_token& stop);

}  // namespace ipmscope
