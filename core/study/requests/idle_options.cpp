#include "core/study/requests/idle_options.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/ipm/rules/named_rule.hpp"
#include "core/study/requests/solver_options.hpp"

namespace ipmscope {
namespace {

bool isAboutInnerIterations(const Parameter& parameter, const SolverSettings& settings) {
    constexpr std::array names{"inner-tol",        "max-inner", "corrector-max-inner",
                               "residual-ceiling", "past-stop", "preconditioner",
                               "precision"};
    // The options of a rule with an outer step of its own shape that step too.
    return std::ranges::count(names, parameter.name) > 0 || parameter.tunesPreconditioner ||
           (isOptionOfARule(parameter.name) && &outerStepOf(settings) == &longStep());
}

/// What the option needs, and the run lacks; empty if nothing.
std::string lackOf(const Parameter& parameter, const Setup& setup, const SolverSettings& settings) {
    const std::string& name = parameter.name;
    if (setup.request.supplied.data && (parameter.namesFile() || parameter.affectsImport))
        return "a problem from files";
    if (parameter.lacks != nullptr) return parameter.lacks(setup.inForce);
    if (name == "seed" && !setup.description.isRandom) return "a problem with random data";
    if (name == "residual-ceiling" && (settings.method != Method::Cg || !setup.hasEqualities))
        return "CG on the normal equations of a problem with equalities";
    if ((name.starts_with("corrector") || name == "safeguard") && &outerStepOf(settings) != &longStep())
        return fmt::format("another rule than {}, which has its own outer step", settings.rule);
    if (name == "correctors" && settings.correctorKind == CorrectorKind::Mehrotra)
        return "--corrector-kind centrality or both";
    if (name == "corrector-max-inner" && settings.mostCorrectors() == 0) return "correctors";
    return {};
}

}  // namespace

std::string whyIdle(const Setup& setup, const std::string& option) {
    const Parameter& parameter = setup.request.parameter(option);
    const SolverSettings settings = ruleSettingsOf(setup.inForce);
    if (settings.method == Method::Direct && isAboutInnerIterations(parameter, settings))
        return fmt::format("--{} has no effect, because --method direct has no inner iterations.", option);
    if (isIdleOption(settings, option)) return idleOptionNotice(settings, option);
    // What a trace's own solver was like is not known.
    const std::string lack = setup.can().followFile ? "" : lackOf(parameter, setup, settings);
    return lack.empty() ? "" : fmt::format("--{} has no effect here; it needs {}.", option, lack);
}

std::optional<double> floorOf(const Setup& setup, const std::string& option) {
    const SolverSettings settings = ruleSettingsOf(setup.inForce);
    const RuleKind& kind = ruleKind(settings.rule);
    const auto tuned = std::ranges::find(kind.tuned, option, &TunedOption::name);
    // A rule that reads its options as the user tells it to need not wait for anything.
    if (tuned == kind.tuned.end() || tuned->floor == nullptr || kind.readsOption != nullptr) return std::nullopt;
    return tuned->floor(settings);
}

std::vector<std::string> idleOptionNotices(const Setup& setup) {
    std::vector<std::string> notices;
    for (const auto& [name, value] : setup.request.options) {
        if (std::string why = whyIdle(setup, name); !why.empty()) {
            notices.push_back(std::move(why));
        } else if (name == "indicators" && toText(value) == "p" && !setup.hasEqualities &&
                   !setup.can().followFile) {
            notices.emplace_back(
                "--indicators p watches nothing, because this problem has no equalities and so no primal "
                "infeasibility.");
        } else if (name == "corrector-kind" && toText(value) != "mehrotra" &&
                   setup.inForce.integer("correctors") == 0) {
            notices.push_back(
                fmt::format("--corrector-kind {} gives no centrality correctors here, because --correctors is 0.",
                            toText(value)));
        } else if (const auto floor = floorOf(setup, name);
                   floor && setup.inForce.real(name) < *floor && value != setup.request.parameter(name).fallback) {
            notices.push_back(
                fmt::format("--{} {} acts as {}, because the rule needs a whole --window of changes first.", name,
                            toText(value), *floor));
        }
    }
    return notices;
}

}  // namespace ipmscope
