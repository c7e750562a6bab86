#include "core/ipm/stopping_rule.hpp"

#include <algorithm>
#include <limits>

#include "core/ipm/rules/indicators_rule.hpp"
#include "core/ipm/rules/ipm_i_rule.hpp"
#include "core/ipm/rules/neighbourhood_rule.hpp"
#include "core/ipm/rules/tolerance_rules.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

using RuleMaker = std::unique_ptr<StoppingRule> (*)(const SolverSettings&);

template <class Rule>
std::unique_ptr<StoppingRule> make(const SolverSettings& settings) {
    return std::make_unique<Rule>(settings);
}

constexpr std::array<std::pair<std::string_view, RuleMaker>, 5> rules{{{"indicators", make<IndicatorsRule>},
                                                                       {"neighbourhood", make<NeighbourhoodRule>},
                                                                       {"fixtol", make<FixtolRule>},
                                                                       {"vartol", make<VartolRule>},
                                                                       {"ipm-i", make<IpmIRule>}}};

}  // namespace

const std::vector<std::string>& ruleNames() {
    static const std::vector<std::string> names = namesIn(rules);
    return names;
}

std::unique_ptr<StoppingRule> makeRule(const SolverSettings& settings) {
    for (const auto& [name, maker] : rules) {
        if (name == settings.rule) return maker(settings);
    }
    throw InputError("there is no stopping rule " + inQuotes(settings.rule), "rule");
}

double residualTolerance(const SolverSettings& settings, const SolveContext& context) {
    constexpr double attainable = 1e-14;
    const double wanted = std::min(settings.innerTol * context.tightening, context.residualCeiling);
    return std::max(wanted, std::min(settings.innerTol, attainable));
}

std::optional<StopReason> reasonToStop(const StoppingRule& rule, const SolverSettings& settings, History history,
                                       const SolveContext& context) {
    const InnerRecord& newest = history.back();
    const double residual = *newest[Quantity::Residual];
    if (residual <= (newest.inner == 1 ? 4 * std::numeric_limits<double>::epsilon() : 0)) {
        return StopReason::ExactSolution;
    }
    if (residual <= residualTolerance(settings, context)) return StopReason::Residual;
    if (rule.stops(history, context)) return StopReason::Rule;
    if (newest.inner >= settings.maxInner) return StopReason::Limit;
    return std::nullopt;
}

}  // namespace ipmscope
