#include "core/study/tuning/tuning_grid.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/study/requests/solver_options.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

TuningAxis::TuningAxis(const TunedOption& option, const SolverSettings& settings)
    : name_(option.name),
      ladder_(option.ladder),
      first_(option.first),
      last_(option.last),
      floor_(option.floor != nullptr ? option.floor(settings) : 0),
      values_(std::ranges::lower_bound(ladder_, first_), std::ranges::upper_bound(ladder_, last_)) {}

std::optional<double> TuningAxis::inwardOf(double value) const {
    if (value >= first_ && value <= last_) return std::nullopt;
    return *(std::ranges::find(values_, value) + (value < first_ ? 1 : -1));
}

bool TuningAxis::isOpenEnd(double value) const {
    return value == values_.back() || (value == values_.front() && value > floor_);
}

bool TuningAxis::growBeyond(double value) {
    if (!isOpenEnd(value) || value == ladder_.front() || value == ladder_.back()) return false;
    const auto rung = std::ranges::find(ladder_, value);
    const double next = value == values_.back() ? rung[1] : rung[-1];
    values_.insert(std::ranges::lower_bound(values_, next), next);
    return true;
}

std::string TuningAxis::remarkOn(double value) const {
    if (isOpenEnd(value)) {
        return fmt::format(" {} = {} lies on the edge of all that Tune tries, so a {} one may do better still.",
                           labelOf(name_), value, value == values_.back() ? "larger" : "smaller");
    }
    if (hasGrown()) {
        const bool rose = values_.back() > last_;
        return fmt::format(" At first the search leaned to {} = {}, on the edge of its grid, so it went on to {}.",
                           labelOf(name_), rose ? last_ : first_, rose ? values_.back() : values_.front());
    }
    if (value != values_.front()) return {};
    return fmt::format(" {} = {} is on the grid's edge, but no solve can stop before iteration {} anyway.",
                       labelOf(name_), value, floor_);
}

std::vector<TuningAxis> axesToTune(const Setup& setup) {
    requireProblem(setup.request);
    if (setup.inForce.is("method", "direct"))
        throw InputError("--method direct has no inner iterations, so there is nothing to tune", "method");
    std::vector<TuningAxis> axes;
    for (const TunedOption& option : tunedOptionsOf(solverSettingsOf(setup.inForce)))
        axes.emplace_back(option, solverSettingsOf(setup.inForce));
    if (!axes.empty()) return axes;
    if (!ruleKind(setup.inForce.text("rule")).tuned.empty())
        throw InputError("the formula has none of a, b, c, eps and itstart, so there is nothing to tune",
                         "stop-when");
    std::vector<std::string> rules;
    for (const RuleKind& kind : ruleKinds()) {
        if (!kind.tuned.empty()) rules.push_back(kind.name);
    }
    throw InputError(
        fmt::format(
            "--rule {} has no option to search; choose one of {}, or add --baselines to find the best tolerances",
            setup.inForce.text("rule"), join(rules, ", ")),
        "rule");
}

std::string equationsOf(const Options& values) {
    std::vector<std::string> parts;
    for (const auto& [name, value] : values) parts.push_back(labelOf(name) + " = " + toText(value));
    return join(parts, ", ");
}

}  // namespace ipmscope
