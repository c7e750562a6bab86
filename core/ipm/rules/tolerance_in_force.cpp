#include "core/ipm/rules/tolerance_in_force.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace ipmscope {

ToleranceInForce::ToleranceInForce(const SolverSettings& settings, const SolveContext& context)
    : isTightened(context.tightening < 1) {
    const std::unique_ptr<NamedRule> rule = makeNamedRule(settings);
    SolveContext unbounded = context;
    unbounded.residualCeiling = 1;
    value = std::max(residualTolerance(settings, context), rule->tolerance(context));
    asked = std::max(residualTolerance(settings, unbounded), rule->tolerance(unbounded));
    if (asked > residualTolerance(settings, unbounded))
        option = ruleKind(settings.rule).options.at(0).parameter.name;
}

std::string ToleranceInForce::source() const {
    if (isSetByCeiling()) return "ceiling";
    return isTightened ? "tightening" : option;
}

std::string explainTolerance(const SolverSettings& settings, const EndedSolve& solve) {
    const ToleranceInForce tolerance(settings, solve.context);
    const std::string start = fmt::format("The residual, {:.1e}, reached", solve.end.residual);
    if (tolerance.isSetByCeiling()) {
        return fmt::format(
            "{} {:.1e}, which the residual ceiling set in place of {:.1e} to protect primal feasibility.", start,
            tolerance.value, tolerance.asked);
    }
    const std::string ending = tolerance.isTightened ? ", tightened because progress had slowed." : ".";
    if (tolerance.option == "inner-tol")
        return fmt::format("{} its tolerance of {:.1e}{}", start, tolerance.value, ending);
    return fmt::format("{} {:.1e}, the tolerance that {} sets for μ = {:.1e}{}", start, tolerance.value,
                       settings.rule, solve.context.mu, ending);
}

}  // namespace ipmscope
