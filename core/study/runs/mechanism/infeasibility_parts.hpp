#pragma once

#include <optional>

#include "core/ipm/direction.hpp"

namespace ipmscope {

/// The 2-norms of the vectors whose sum is the residual of a linear equation after a step.
struct ResidualParts {
    double old = 0;    ///< (1 − α_x) times the residual before
    double error = 0;  ///< α_x times what the Krylov method leaves of that equation
    /// Only in the dual: (α_x − α_s)(AᵀΔy + Δs).
    double unequalSteps = 0;
    /// α_x times the terms that regularise the Newton system.
    double regularisation = 0;
    double sum = 0;

    /// The largest part that no further iteration could remove.
    double floor() const;
};

struct InfeasibilityParts {
    /// Absent where no point can be primal infeasible.
    std::optional<ResidualParts> primal;
    ResidualParts dual;
};

/// The iteration, from 1, from which the Krylov error stays below the other parts of both infeasibilities.
std::optional<int> whereErrorStopsMattering(std::span<const InfeasibilityParts> parts);

/// `D` is the barrier's diagonal that the trial's direction was solved with.
InfeasibilityParts infeasibilityParts(const Trial& trial, ConstSpan D, Steps steps);

}  // namespace ipmscope
