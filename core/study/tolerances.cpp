#include "core/study/tolerances.hpp"

#include <fmt/core.h>

#include "core/ipm/rules/tolerance_rules.hpp"

namespace ipmscope {

ToleranceInForce::ToleranceInForce(const SolverSettings& settings, const SolveContext& context)
    : isTightened(context.tightening < 1) {
    const auto ofRule = [&](const SolveContext& within) {
        return settings.rule == "vartol" ? VartolRule(settings).tolerance(within) : 0;
    };
    SolveContext unbounded = context;
    unbounded.residualCeiling = 1;
    value = std::max(residualTolerance(settings, context), ofRule(context));
    asked = std::max(residualTolerance(settings, unbounded), ofRule(unbounded));
    option = ofRule(unbounded) > residualTolerance(settings, unbounded) ? "tol0" : "inner-tol";
}

std::string ToleranceInForce::source() const {
    if (isSetByCeiling()) return "ceiling";
    return isTightened ? "tightening" : option;
}

CeilingUse::CeilingUse(const Run& run) {
    if (run.solves.empty()) return;
    const SolverSettings settings = run.settings();
    for (const SolveTrace& trace : run.solves) {
        if (trace.iterations() == 0) continue;
        const ToleranceInForce tolerance(settings, trace.context);
        ++allSolves;
        solves += tolerance.isSetByCeiling() ? 1 : 0;
        leastTolerance = std::min(leastTolerance.value_or(1), tolerance.value);
    }
}

std::string CeilingUse::sentence() const {
    if (solves == 0) return {};
    return fmt::format(
        "The residual ceiling lowered the inner tolerance in {} of {} solves; the least in force was {:.1e}. "
        "--residual-ceiling off leaves it to --inner-tol and --tol0.",
        solves, allSolves, *leastTolerance);
}

}  // namespace ipmscope
