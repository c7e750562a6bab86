#pragma once

#include <optional>
#include <stop_token>

#include "core/problems/explicit/claims/model_check.hpp"

namespace ipmscope {

// Both turn a guess into a proof about the model as it was read, or fail. Each sum in a proof has its sign to
// within the rounding of its own terms, so a proof does not depend on units, and a large number cannot hide a small
// one. `units` make the guess's entries comparable, so that those that are only noise can be left out.

/// Farkas multipliers y: no x within the bounds has yᵀAx as large as the rows ask.
std::optional<Vector> proveInfeasible(const ModelCheck& check, ConstSpan guess, ConstSpan units,
                                      const std::stop_token& stop);

/// A direction d that no row or bound blocks, with Qd = 0, along which the objective improves.
std::optional<Vector> proveRay(const ModelCheck& check, ConstSpan guess, ConstSpan units,
                               const std::stop_token& stop);

}  // namespace ipmscope
