#include "core/ipm/rules/indicators_rule.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::string changeText(const InnerRecord& record, Quantity var) {
    const std::string symbol = symbolOf(indicatorOf(var).of);
    return record[var] ? fmt::format("{} (var {:.2g})", symbol, *record[var]) : symbol;
}

SolverOption choiceOfIndicators() {
    Parameter parameter{.name = "indicators",
                        .label = "Indicators",
                        .kind = Parameter::Kind::Subset,
                        .help = "Which quantities must settle.",
                        .fallback = "p,d,mx,ms"};
    for (const Indicator& indicator : allIndicators) parameter.choices.emplace_back(indicator.name);
    return {parameter, [](const Value& value, SolverSettings& settings) {
                const std::string chosen = toText(value);
                settings.indicators.clear();
                for (const Indicator& indicator : allIndicators) {
                    if (std::ranges::count(split(chosen, ','), indicator.name) > 0)
                        settings.indicators.push_back(indicator.var);
                }
            }};
}

}  // namespace

RuleKind indicatorsRule() {
    return {.name = "indicators",
            .summary = "The paper's rule: stop once every chosen quantity has settled.",
            .make = makeFromSettings<IndicatorsRule>,
            .options = IndicatorsRule::options(),
            .tuned = IndicatorsRule::tuned()};
}

std::vector<TunedOption> IndicatorsRule::tuned() {
    // No solve can stop before there is a whole window of changes.
    const auto earliest = [](const SolverSettings& settings) { return settings.window + 1.0; };
    return {{"eps",
             "0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3",
             {1e-5, 1e-4, 3e-4, 0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 100},
             0.001,
             0.5},
            {"itstart", "5, 10, 20, 40", {1, 2, 3, 5, 10, 15, 25, 40, 60, 100, 200, 400}, 5, 25, earliest}};
}

std::vector<SolverOption> IndicatorsRule::options() {
    return {
        optionFor(&SolverSettings::eps,
                  {.name = "eps",
                   .label = "ε",
                   .help = "A quantity has settled once it changes by less than this share in an iteration, on "
                           "average over the window. A larger ε stops each solve sooner.",
                   .least = 0,
                   .most = 1000,
                   .prominent = true,
                   .slider = {{1e-4, 3}},
                   .caption = "settled below"}),
        optionFor(&SolverSettings::itstart,
                  {.name = "itstart",
                   .label = "itstart",
                   .help = "The earliest inner iteration at which the rule may stop a solve. The rule also needs a "
                           "full window of changes, so with a window of 5, values below 6 act as 6.",
                   .least = 0,
                   .most = 1e6,
                   .prominent = true,
                   .slider = {{1, 60}},
                   .caption = "earliest stop"}),
        choiceOfIndicators(),
        optionFor(&SolverSettings::window, {.name = "window",
                                            .label = "Window",
                                            .help = "The number of inner iterations over which each quantity's "
                                                    "relative change is averaged. That average is called its var.",
                                            .least = 1,
                                            .most = 1000})};
}

bool IndicatorsRule::stops(History history, const SolveContext& context) const {
    const InnerRecord& newest = history.back();
    if (newest.inner < earliestStop()) return false;
    const auto exists = [&](Quantity var) { return newest[indicatorOf(var).of].has_value(); };
    const auto blocks = [&](Quantity var) { return exists(var) && !isSettled(var, newest, context); };
    // With nothing to watch there is no evidence for stopping.
    return std::ranges::any_of(chosen_, exists) && std::ranges::none_of(chosen_, blocks);
}

bool IndicatorsRule::isSettled(Quantity var, const InnerRecord& record, const SolveContext& context) const {
    return record[var] && *record[var] < eps_ * context.tightening;
}

std::vector<std::string> IndicatorsRule::namesRead() const {
    std::vector<std::string> names(chosen_.size());
    std::ranges::transform(chosen_, names.begin(), nameOf);
    return names;
}

int IndicatorsRule::earliestStop() const {
    return std::max(itstart_, window_ + 1);
}

std::optional<int> IndicatorsRule::needsIndicatorsFrom() const {
    return std::max(1, itstart_ - window_);
}

std::vector<Quantity> IndicatorsRule::unsettled(const InnerRecord& record, const SolveContext& context) const {
    std::vector<Quantity> found = chosen_;
    std::erase_if(found,
                  [&](Quantity var) { return !record[indicatorOf(var).of] || isSettled(var, record, context); });
    return found;
}

std::optional<Quantity> IndicatorsRule::lastToSettle(const EndedSolve& solve) const {
    if (solve.end.reason != StopReason::Rule || solve.end.iterations <= earliestStop()) return std::nullopt;
    const InnerRecord before = solve.recordAt(1);
    const std::vector<Quantity> blocking = unsettled(before, solve.context);
    if (blocking.empty()) return std::nullopt;
    return std::ranges::max(blocking, {}, [&](Quantity var) { return before[var].value_or(infinity); });
}

std::string IndicatorsRule::explainStop(const EndedSolve& solve) const {
    const InnerRecord last = solve.recordAt();
    const double eps = eps_ * solve.context.tightening;
    std::vector<std::string> excused;
    for (const Quantity var : chosen_) {
        if (last[indicatorOf(var).of] && !(last[var].value_or(infinity) < eps))
            excused.push_back(symbolOf(indicatorOf(var).of));
    }
    std::string text =
        excused.empty()
            ? fmt::format("The step had settled: each quantity changed by under {:g}% (ε) an iteration", 100 * eps)
            : fmt::format("{} had become small enough, and the rest changed by under {:g}% (ε) an iteration",
                          join(excused, " and "), 100 * eps);
    if (const auto slowest = lastToSettle(solve)) {
        const std::string symbol = symbolOf(indicatorOf(*slowest).of);
        text += std::ranges::count(excused, symbol) > 0 ? "; the last to get there was " + symbol + "."
                                                        : "; the last to settle was " + symbol + ".";
    } else {
        text += fmt::format(", already at the earliest stop, iteration {}.", last.inner);
    }
    return text + solve.residualRemark();
}

std::string IndicatorsRule::explainWait(const EndedSolve& solve) const {
    const InnerRecord last = solve.recordAt();
    if (last.inner < earliestStop())
        return fmt::format("The rule may not stop a solve before iteration {}.", earliestStop());
    std::vector<std::string> changing;
    for (const Quantity var : unsettled(last, solve.context)) changing.push_back(changeText(last, var));
    return changing.empty() ? "" : "The rule was still waiting for " + join(changing, " and ") + " to settle.";
}

Markers IndicatorsRule::markers(const SolveContext& context) const {
    return {{{Quantity::VarP, eps_ * context.tightening, "ε", "eps", context.tightening < 1}}, itstart_};
}

}  // namespace ipmscope
