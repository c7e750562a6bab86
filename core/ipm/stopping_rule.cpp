#include "core/ipm/stopping_rule.hpp"

#include <algorithm>
#include <limits>

#include "core/ipm/rules/named_rule.hpp"

namespace ipmscope {
namespace {

/// Rounding keeps a true residual above about this, so neither tightening nor the ceiling asks for less.
constexpr double attainable = 1e-14;

/// What a few roundings leave of the residual when the preconditioner is exact.
constexpr double exactResidual = 4 * std::numeric_limits<double>::epsilon();

}  // namespace

const std::vector<std::string>& ruleNames() {
    static const std::vector<std::string> names = [] {
        std::vector<std::string> all;
        for (const RuleKind& kind : ruleKinds()) all.push_back(kind.name);
        return all;
    }();
    return names;
}

std::unique_ptr<StoppingRule> makeRule(const SolverSettings& settings) {
    return makeNamedRule(settings);
}

double residualTolerance(const SolverSettings& settings, const SolveContext& context) {
    const double wanted = std::min(settings.innerTol * context.tightening, context.residualCeiling);
    return std::max(wanted, std::min(settings.innerTol, attainable));
}

std::optional<StopReason> reasonToStop(const StoppingRule& rule, const SolverSettings& settings, History history,
                                       const SolveContext& context) {
    const InnerRecord& newest = history.back();
    const double residual = newest[Quantity::Residual].value_or(std::numeric_limits<double>::infinity());
    if (residual <= (newest.inner == 1 ? exactResidual : 0)) {
        return StopReason::ExactSolution;
    }
    if (residual <= residualTolerance(settings, context)) return StopReason::Residual;
    if (rule.stops(history, context)) return StopReason::Rule;
    if (context.id.solve > 0 && newest.inner == settings.correctorMaxInner) return StopReason::CorrectorLimit;
    if (newest.inner >= settings.maxInner) return StopReason::Limit;
    return std::nullopt;
}

}  // namespace ipmscope
