#include "core/ipm/rules/named_rule.hpp"

#include <algorithm>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

InnerRecord EndedSolve::recordAt(int before) const {
    const int inner = end.iterations - before;
    return inner > 0 && inner <= std::ssize(records) ? records[static_cast<std::size_t>(inner - 1)] : InnerRecord();
}

bool RuleKind::takes(std::string_view option) const {
    return std::ranges::any_of(options, [&](const SolverOption& own) { return own.parameter.name == option; });
}

Options RuleKind::valuesIn(const SolverSettings& settings) const {
    Options values;
    for (const auto& [parameter, store] : options) {
        if (store) continue;
        const auto given = settings.ruleOptions.find(parameter.name);
        if (given != settings.ruleOptions.end()) values.set(parameter.name, parameter.parse(given->second));
        if (parameter.fallback) values.setDefault(parameter.name, *parameter.fallback);
    }
    return values;
}

const RuleKind& ruleKind(const std::string& name) {
    const auto found = std::ranges::find(ruleKinds(), name, &RuleKind::name);
    if (found == ruleKinds().end()) throw InputError("there is no stopping rule " + inQuotes(name), "rule");
    return *found;
}

std::unique_ptr<NamedRule> makeNamedRule(const SolverSettings& settings) {
    return ruleKind(settings.rule).make(settings);
}

void settleForRule(SolverSettings& settings) {
    const RuleKind& kind = ruleKind(settings.rule);
    if (kind.needsCg && settings.method == Method::Minres)
        throw InputError(
            "--rule " + kind.name +
                " needs CG, but --method is minres; CG takes a QP whose Q is diagonal or that has no equalities",
            "rule");
    if (settings.clippedStep && kind.step != &longStep())
        throw InputError("--rule " + kind.name + " has a step of its own, so --outer-step cannot be clipped",
                         "outer-step");
    kind.step->settle(settings);
}

bool isOptionOfARule(std::string_view option) {
    return std::ranges::any_of(ruleKinds(), [&](const RuleKind& kind) { return kind.takes(option); });
}

std::string idleOptionNotice(const std::string& rule, const std::string& option) {
    const auto owner = std::ranges::find_if(ruleKinds(), [&](const RuleKind& kind) { return kind.takes(option); });
    if (owner == ruleKinds().end() || ruleKind(rule).takes(option)) return {};
    return "The rule is " + rule + ", which does not use --" + option + "; try --rule " + owner->name + ".";
}

const std::vector<TunedOption>& tunedOptions() {
    static const std::vector<TunedOption> options = [] {
        std::vector<TunedOption> all;
        for (const RuleKind& kind : ruleKinds()) {
            for (const TunedOption& option : kind.tuned) {
                if (std::ranges::count(all, option.name, &TunedOption::name) == 0) all.push_back(option);
            }
        }
        return all;
    }();
    return options;
}

const OuterStep& outerStepOf(const SolverSettings& settings) {
    return *ruleKind(settings.rule).step;
}

}  // namespace ipmscope
