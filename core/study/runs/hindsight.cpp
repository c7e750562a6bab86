#include "core/study/runs/hindsight.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/ipm/rules/tolerance_in_force.hpp"

namespace ipmscope {
namespace {

std::string explainReason(const SolverSettings& settings, const EndedSolve& solve) {
    const std::unique_ptr<NamedRule> rule = makeNamedRule(settings);
    const auto withWait = [&](const std::string& text) {
        const std::string wait = rule->explainWait(solve);
        return wait.empty() ? text : text + " " + wait;
    };
    switch (solve.end.reason) {
    case StopReason::Rule: return rule->explainStop(solve);
    case StopReason::Residual: return withWait(explainTolerance(settings, solve));
    case StopReason::Limit:
        return withWait(fmt::format("It reached the limit of {} iterations, with a residual of {:.1e}.",
                                    solve.end.iterations, solve.end.residual));
    case StopReason::CorrectorLimit:
        return fmt::format("--corrector-max-inner ended it, with a residual of {:.1e}.", solve.end.residual);
    case StopReason::ZeroRightHandSide: return "The right-hand side was zero, so there was nothing to solve.";
    case StopReason::ExactSolution: return "The solution was exact, to rounding.";
    case StopReason::NonPositiveCurvature:
        return "It broke down: the matrix is not positive definite, to rounding.";
    case StopReason::IndefinitePreconditioner:
        return "It broke down: the preconditioner is not positive definite, to rounding.";
    case StopReason::NonFinite: return "It broke down on a number that was not finite.";
    case StopReason::Factorised: return "The system was solved by factorisation, so there are no inner iterations.";
    case StopReason::EndOfTrace: return withWait("The trace has no more of this solve.");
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
    return ruleKind(rule).takes("indicators");
}

std::optional<Quantity> lastToSettle(const SolverSettings& settings, const SolveTrace& trace) {
    if (!trace.end) return std::nullopt;
    return makeNamedRule(settings)->lastToSettle({trace.context, *trace.end, trace.records});
}

std::string solveName(SolveId id) {
    return id.solve == 0 ? "predictor" : fmt::format("corrector {}", id.solve);
}

std::string explainStop(const SolverSettings& settings, const SolveTrace& trace, History carriedOn) {
    if (!trace.end) return "This solve is still going on.";
    std::string text = explainReason(settings, {trace.context, *trace.end, trace.records});
    if (!carriedOn.empty() && carriedOn.back().pastStop) {
        const int more = carriedOn.back().inner - trace.end->iterations;
        const std::optional<double>& residual = carriedOn.back()[Quantity::Residual];
        text += fmt::format(" Going on{} would have taken {} more iteration{}.",
                            residual ? fmt::format(" to {:.1e}", *residual) : "", more, more == 1 ? "" : "s");
    }
    if (!trace.end->kept) text += " This corrector did not lengthen the steps, and was dropped.";
    return text;
}

std::optional<SolveId> typicalSolve(const Run& run) {
    if (run.solves.empty()) return std::nullopt;
    // In the plane, later steps are too short to see.
    if (run.setup.description.hasTwoVariables()) return run.solves.front().context.id;
    const int middle = (run.solves.back().context.id.outer + 1) / 2;
    const auto distance = [&](const SolveTrace& trace) {
        const bool byRule = trace.end && trace.end->reason == StopReason::Rule;
        return std::tuple(!byRule, trace.context.id.solve, std::abs(trace.context.id.outer - middle));
    };
    return std::ranges::min_element(run.solves, {}, distance)->context.id;
}

}  // namespace ipmscope
