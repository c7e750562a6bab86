#include "core/ipm/rules/neighbourhood_rule.hpp"

#include <algorithm>

namespace ipmscope {

bool NeighbourhoodRule::isSettled(Quantity var, const InnerRecord& record, const SolveContext& context) const {
    if (IndicatorsRule::isSettled(var, record, context)) return true;
    if (var != Quantity::VarP && var != Quantity::VarD) return false;

    const Infeasibility& infeasibility = var == Quantity::VarP ? context.primal : context.dual;
    const double mu = std::min(record[Quantity::Mu].value_or(0), context.mu);
    const double allowed = context.initialMu > 0 ? infeasibility.initial * mu / context.initialMu : 0;
    return *record[indicatorOf(var).of] <= context.tightening * std::max(allowed, 0.1 * infeasibility.asked);
}

}  // namespace ipmscope
