#pragma once

#include "core/study/runs/run.hpp"

namespace ipmscope {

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
