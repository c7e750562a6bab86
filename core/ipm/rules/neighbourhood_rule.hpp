#pragma once

#include "core/ipm/rules/indicators_rule.hpp"

namespace ipmscope {

/// As the paper's rule, but an infeasibility also counts as settled once it is small enough for the central path's
/// neighbourhood, or falls nearly as fast as the exact direction would make it. Near feasibility it is the Krylov
/// residual itself, which falls for ever and would block the rule.
class NeighbourhoodRule final : public IndicatorsRule {
public:
    using IndicatorsRule::IndicatorsRule;

protected:
    bool isSettled(Quantity var, const InnerRecord& record, const SolveContext& context) const override;
};

}  // namespace ipmscope
