#include "core/ipm/rules/named_rule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/ipm/rules/formula/names.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

InnerRecord EndedSolve::recordAt(int before) const {
    const int inner = end.iterations - before;
    return inner > 0 && inner <= std::ssize(records) ? records[static_cast<std::size_t>(inner - 1)] : InnerRecord();
}

std::string EndedSolve::residualRemark() const {
    return std::isnan(end.residual) ? "" : fmt::format(" The residual was still {:.1e}.", end.residual);
}

bool RuleKind::takes(std::string_view option) const {
    return std::ranges::any_of(options, [&](const SolverOption& own) { return own.parameter.name == option; });
}

const RuleKind& ruleKind(const std::string& name) {
    if (name == ownChoice) return ownRuleKind();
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

void checkRuleReadsOwnRecords(const SolverSettings& settings) {
    for (const std::string& name : makeNamedRule(settings)->namesRead()) {
        if (name.starts_with(ownColumnPrefix))
            throw InputError("the formula has column(…), but only another solver's trace has columns of its own",
                             "stop-when");
        if (name == "fall" && settings.method == Method::Minres)
            throw InputError("the formula has fall, which only CG has, but --method is minres", "stop-when");
    }
}

bool isOptionOfARule(std::string_view option) {
    return std::ranges::any_of(ruleKinds(), [&](const RuleKind& kind) { return kind.takes(option); });
}

bool isIdleOption(const SolverSettings& settings, std::string_view option) {
    const RuleKind& kind = ruleKind(settings.rule);
    if (!kind.takes(option)) return isOptionOfARule(option);
    return kind.readsOption != nullptr && !kind.readsOption(settings, option);
}

std::string idleOptionNotice(const SolverSettings& settings, const std::string& option) {
    if (!isIdleOption(settings, option)) return {};
    if (ruleKind(settings.rule).takes(option))
        return fmt::format("The {} does not use --{}.", settings.rule, option);
    const auto owner = std::ranges::find_if(ruleKinds(), [&](const RuleKind& kind) { return kind.takes(option); });
    return fmt::format("The rule is {}, which does not use --{}; try --rule {}.", settings.rule, option,
                       owner->name);
}

std::vector<TunedOption> tunedOptionsOf(const SolverSettings& settings) {
    std::vector<TunedOption> options;
    for (const TunedOption& option : ruleKind(settings.rule).tuned) {
        if (options.size() < 2 && !isIdleOption(settings, option.name)) options.push_back(option);
    }
    return options;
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
