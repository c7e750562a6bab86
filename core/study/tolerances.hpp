#pragma once

#include "core/study/run.hpp"

namespace ipmscope {

/// The relative residual that ends a solve if nothing does so before, and where it comes from.
struct ToleranceInForce {
    ToleranceInForce(const SolverSettings& settings, const SolveContext& context);

    double value = 0;
    /// What it would be without the residual ceiling.
    double asked = 0;
    /// The option behind `asked`: "inner-tol", or under vartol perhaps "tol0".
    std::string option;
    bool isTightened = false;

    bool isSetByCeiling() const { return value < asked; }
    /// "ceiling", "tightening" or the option.
    std::string source() const;
};

/// How the residual ceiling bore on a whole run.
struct CeilingUse {
    explicit CeilingUse(const Run& run);

    /// Of the solves with inner iterations, how many had their tolerance set by the ceiling.
    int solves = 0;
    int allSolves = 0;
    /// The least tolerance in force, whatever set it.
    std::optional<double> leastTolerance;

    /// Empty if the ceiling set none.
    std::string sentence() const;
};

}  // namespace ipmscope
