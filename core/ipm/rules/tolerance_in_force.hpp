#pragma once

#include "core/ipm/rules/named_rule.hpp"

namespace ipmscope {

/// The relative residual that ends a solve if nothing does so before, and where it comes from.
struct ToleranceInForce {
    ToleranceInForce(const SolverSettings& settings, const SolveContext& context);

    double value = 0;
    /// What it would be without the residual ceiling.
    double asked = 0;
    /// The option behind `asked`: "inner-tol", or that of a rule which sets a tolerance.
    std::string option = "inner-tol";
    bool isTightened = false;

    bool isSetByCeiling() const { return value < asked; }
    /// "ceiling", "tightening" or the option.
    std::string source() const;
};

/// The sentence for a solve that this tolerance ended.
std::string explainTolerance(const SolverSettings& settings, const EndedSolve& solve);

}  // namespace ipmscope
