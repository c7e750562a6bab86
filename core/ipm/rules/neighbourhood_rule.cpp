#include "core/ipm/rules/neighbourhood_rule.hpp"

#include <algorithm>

namespace ipmscope {

bool NeighbourhoodRule::isSettled(Quantity var, const InnerRecord& record, const SolveContext& context) const {
    if (IndicatorsRule::isSettled(var, record, context)) return true;
    if (var != Quantity::VarP && var != Quantity::VarD) return false;

    const bool primal = var == Quantity::VarP;
    const Infeasibility& infeasibility = primal ? context.primal : context.dual;
    const double size = *record[indicatorOf(var).of];

    // Condition (7c) of the neighbourhood, which lets an infeasibility lag behind μ by the factor κ.
    constexpr double kappa = 10;
    const double mu = std::min(record[Quantity::Mu].value_or(0), context.mu);
    const double allowed = context.initialMu > 0 ? kappa * infeasibility.initial * mu / context.initialMu : 0;
    if (size <= context.tightening * std::max(allowed, 0.1 * infeasibility.asked)) return true;

    // The exact direction would reduce it by 1 − α. IPM-I asks only for 1 − ωα, and so does this while all goes
    // well.
    constexpr double omega = 0.9;
    const double alpha = *record[primal ? Quantity::AlphaX : Quantity::AlphaS];
    return context.tightening == 1 && size <= (1 - omega * alpha) * infeasibility.current;
}

}  // namespace ipmscope
