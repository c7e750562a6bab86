#include "core/study/hindsight.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/ipm/rules/indicators_rule.hpp"
#include "core/study/tolerances.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::vector<Quantity> unsettledAt(const SolverSettings& settings, const InnerRecord& record,
                                  const SolveContext& context) {
    const std::unique_ptr<StoppingRule> rule = makeRule(settings);
    const auto* watching = dynamic_cast<const IndicatorsRule*>(rule.get());
    return watching != nullptr ? watching->unsettled(record, context) : std::vector<Quantity>();
}

std::string changeText(const InnerRecord& record, Quantity var) {
    const std::string symbol = symbolOf(indicatorOf(var).of);
    return record[var] ? fmt::format("{} (var {:.2g})", symbol, *record[var]) : symbol;
}

std::string explainSettling(const SolverSettings& settings, const SolveTrace& trace, const InnerRecord& last) {
    const double eps = settings.eps * trace.context.tightening;
    std::vector<std::string> small;
    for (const Quantity var : settings.indicators) {
        if (last[indicatorOf(var).of] && !(last[var].value_or(infinity) < eps))
            small.push_back(symbolOf(indicatorOf(var).of));
    }
    std::string text =
        small.empty()
            ? fmt::format("Every indicator changed by less than ε = {:.3g} an iteration", eps)
            : fmt::format("{} had become small enough, and the rest changed by less than ε = {:.3g} an iteration",
                          join(small, " and "), eps);
    if (const auto slowest = lastToSettle(settings, trace)) {
        const std::string symbol = symbolOf(indicatorOf(*slowest).of);
        const bool wasExcused = std::ranges::count(small, symbol) > 0;
        text += (wasExcused ? "; the last to get there was " + symbol
                            : "; the last to settle was " + changeText(last, *slowest)) +
                ".";
    } else {
        text += fmt::format(", as soon as the rule was allowed to look, at iteration {}.", last.inner);
    }
    return text + fmt::format(" The residual was still {:.1e}.", trace.end->residual);
}

std::string explainTolerance(const SolverSettings& settings, const SolveTrace& trace) {
    const ToleranceInForce tolerance(settings, trace.context);
    const std::string start = fmt::format("The residual, {:.1e}, reached ", trace.end->residual);
    if (tolerance.isSetByCeiling()) {
        return start + fmt::format(
                           "{:.1e}, which the residual ceiling set in place of {:.1e} to protect primal "
                           "feasibility.",
                           tolerance.value, tolerance.asked);
    }
    const std::string ending = tolerance.isTightened ? ", tightened because progress had slowed." : ".";
    if (tolerance.option == "inner-tol")
        return start + fmt::format("its tolerance of {:.1e}", tolerance.value) + ending;
    return start +
           fmt::format("{:.1e}, the tolerance that vartol sets for μ = {:.1e}", tolerance.value, trace.context.mu) +
           ending;
}

std::string explainRule(const SolverSettings& settings, const SolveTrace& trace, const InnerRecord& last) {
    if (watchesIndicators(settings.rule)) return explainSettling(settings, trace, last);
    if (settings.usesIpmI()) {
        return fmt::format(
            "M_x = {:.3g} and M_s = {:.3g} were within M = {:g}, and the infeasibilities fell as far as a step of "
            "{:.2g} "
            "requires. The residual was still {:.1e}.",
            last[Quantity::Mx].value_or(0), last[Quantity::Ms].value_or(0), settings.ipmI.M, trace.end->alphaX,
            trace.end->residual);
    }
    return explainTolerance(settings, trace);
}

std::string stillChanging(const SolverSettings& settings, const SolveTrace& trace, const InnerRecord& last) {
    if (const double M = std::max(last[Quantity::Mx].value_or(0), last[Quantity::Ms].value_or(0));
        settings.usesIpmI() && M > settings.ipmI.M) {
        return fmt::format(" Even this direction has an M_x or M_s of {:.3g}, above M = {:g}.", M, settings.ipmI.M);
    }
    if (!watchesIndicators(settings.rule)) return {};
    if (const int earliest = std::max(settings.itstart, settings.window + 1); last.inner < earliest) {
        return fmt::format(" The rule may not stop a solve before iteration {}.", earliest);
    }
    std::vector<std::string> changing;
    for (const Quantity var : unsettledAt(settings, last, trace.context)) changing.push_back(changeText(last, var));
    return changing.empty() ? "" : " The rule was still waiting for " + join(changing, " and ") + " to settle.";
}

std::string explainReason(const SolverSettings& settings, const SolveTrace& trace) {
    const SolveRecord& end = *trace.end;
    const auto count = static_cast<std::size_t>(end.iterations);
    const InnerRecord last = count > 0 && count <= trace.records.size() ? trace.records[count - 1] : InnerRecord();
    switch (end.reason) {
    case StopReason::Rule: return explainRule(settings, trace, last);
    case StopReason::Residual: return explainTolerance(settings, trace) + stillChanging(settings, trace, last);
    case StopReason::Limit:
        return fmt::format("It reached the limit of {} iterations, with a residual of {:.1e}.{}", end.iterations,
                           end.residual, stillChanging(settings, trace, last));
    case StopReason::ZeroRightHandSide: return "The right-hand side was zero, so there was nothing to solve.";
    case StopReason::ExactSolution: return "The solution was exact, to rounding.";
    case StopReason::NonPositiveCurvature:
        return "It broke down: the matrix is not positive definite, to rounding.";
    case StopReason::IndefinitePreconditioner:
        return "It broke down: the preconditioner is not positive definite, to rounding.";
    case StopReason::NonFinite: return "It broke down on a number that was not finite.";
    case StopReason::Factorised: return "The system was solved by factorisation, so there are no inner iterations.";
    case StopReason::Cancelled: break;
    }
    return "The run was stopped during this solve.";
}

}  // namespace

std::optional<int> whereItWouldStop(const SolverSettings& settings, History records, const SolveContext& context) {
    const std::unique_ptr<StoppingRule> rule = makeRule(settings);
    for (std::size_t count = 1; count <= records.size(); ++count) {
        if (reasonToStop(*rule, settings, records.first(count), context)) return records[count - 1].inner;
    }
    return std::nullopt;
}

bool watchesIndicators(const std::string& rule) {
    SolverSettings settings;
    settings.rule = rule;
    return dynamic_cast<const IndicatorsRule*>(makeRule(settings).get()) != nullptr;
}

std::optional<Quantity> lastToSettle(const SolverSettings& settings, const SolveTrace& trace) {
    if (!trace.end || trace.end->reason != StopReason::Rule || std::ssize(trace.records) < trace.end->iterations ||
        trace.end->iterations <= std::max(settings.itstart, settings.window + 1)) {
        return std::nullopt;
    }
    const InnerRecord& before = trace.records[static_cast<std::size_t>(trace.end->iterations - 2)];
    const std::vector<Quantity> blocking = unsettledAt(settings, before, trace.context);
    if (blocking.empty()) return std::nullopt;
    return std::ranges::max(blocking, {}, [&](Quantity var) { return before[var].value_or(infinity); });
}

std::string symbolOf(Quantity quantity) {
    constexpr std::array<std::string_view, quantityNames.size()> symbols{
        "residual", "‖p_inf‖", "‖d_inf‖", "μ",      "α_x",    "α_s",  "M_x",
        "M_s",      "var_P",   "var_D",   "var_Mx", "var_Ms", "var_μ"};
    return std::string(symbols.at(static_cast<std::size_t>(quantity)));
}

std::string solveName(SolveId id) {
    return id.solve == 0 ? "predictor" : fmt::format("corrector {}", id.solve);
}

std::string explainStop(const SolverSettings& settings, const SolveTrace& trace, History carriedOn) {
    if (!trace.end) return "This solve is still going on.";
    std::string text = explainReason(settings, trace);
    if (!carriedOn.empty() && carriedOn.back().pastStop) {
        const int more = carriedOn.back().inner - trace.end->iterations;
        text += fmt::format(" Going on to {:.1e} would have taken {} more iteration{}.",
                            *carriedOn.back()[Quantity::Residual], more, more == 1 ? "" : "s");
    }
    if (!trace.end->kept) text += " This corrector did not lengthen the steps, and was dropped.";
    return text;
}

std::optional<SolveId> typicalSolve(const Run& run) {
    if (run.solves.empty()) return std::nullopt;
    const int middle = (run.solves.back().context.id.outer + 1) / 2;
    const auto distance = [&](const SolveTrace& trace) {
        const bool byRule = trace.end && trace.end->reason == StopReason::Rule;
        return std::tuple(!byRule, trace.context.id.solve, std::abs(trace.context.id.outer - middle));
    };
    return std::ranges::min_element(run.solves, {}, distance)->context.id;
}

}  // namespace ipmscope
