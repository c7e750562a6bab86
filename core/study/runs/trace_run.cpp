#include "core/study/runs/trace_run.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/problems/trace/trace_solves.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

SolveRecord endUnder(const StoppingRule& rule, const SolverSettings& settings, const RecordedSolve& solve) {
    std::optional<StopReason> reason;
    std::size_t count = 0;
    while (!reason && count < solve.records.size())
        reason = reasonToStop(rule, settings, History(solve.records).first(++count), solve.context);
    const InnerRecord& last = solve.records[count - 1];
    return {last.inner, reason.value_or(StopReason::EndOfTrace), last[Quantity::Residual].value_or(NAN),
            last[Quantity::AlphaX].value_or(0), last[Quantity::AlphaS].value_or(0)};
}

/// As the other solver left it. What a trace does not have is NaN.
OuterRecord outerRecordAfter(const InnerRecord& last, int outer, long long iterations) {
    OuterRecord record;
    record.outer = outer;
    record.objective = record.relativeGap = record.seconds = NAN;
    record.mu = last[Quantity::Mu].value_or(NAN);
    record.primalInfeasibility = last[Quantity::PrimalInf];
    record.dualInfeasibility = last[Quantity::DualInf].value_or(NAN);
    record.alphaX = last[Quantity::AlphaX];
    record.alphaS = last[Quantity::AlphaS];
    record.innerIterations = record.operatorProducts = iterations;
    return record;
}

}  // namespace

void recordTrace(const Prepared& prepared, const EventSink& sink, const std::stop_token& stop) {
    const std::unique_ptr<StoppingRule> rule = makeRule(prepared.settings);
    std::vector<RecordedSolve> solves = solvesOfTrace(*prepared.setup.data, prepared.settings);
    OuterRecord totals = outerRecordAfter({}, 0, 0);
    sink(OuterEvent{totals});
    long long recorded = 0;
    long long kept = 0;
    for (auto solve = solves.begin(); solve != solves.end(); ++solve) {
        if (stop.stop_requested())
            return sink(EndEvent{{{Status::Cancelled, "Stopped on request."}, totals}, {}, {}});
        const SolveRecord end = endUnder(*rule, prepared.settings, *solve);
        sink(solve->context);
        for (InnerRecord& record : solve->records) {
            record.pastStop = record.inner > end.iterations;
            sink(record);
        }
        sink(end);
        recorded += std::ssize(solve->records);
        kept += end.iterations;
        if (solve + 1 != solves.end() && solve[1].context.id.solve > 0) continue;
        totals = outerRecordAfter(solve->records.back(), solve->context.id.outer, kept);
        sink(OuterEvent{totals});
    }
    const std::string message = fmt::format(
        "The {} solves would have taken {} of their {} iterations. This is only an estimate: with other stops, the "
        "outer path would have changed.",
        grouped(std::ssize(solves)), grouped(kept), grouped(recorded));
    sink(EndEvent{{{Status::Estimate, message}, totals}, {}, {}});
}

void restoreOwnColumns(Run& run) {
    std::vector<RecordedSolve> solves = solvesOfTrace(*run.setup.data, run.settings());
    for (std::size_t k = 0; k < std::min(solves.size(), run.solves.size()); ++k) {
        std::vector<InnerRecord>& records = run.solves[k].records;
        for (std::size_t j = 0; j < std::min(records.size(), solves[k].records.size()); ++j)
            records[j].ownColumns = std::move(solves[k].records[j].ownColumns);
    }
}

long long recordedIterations(const Run& run) {
    long long total = 0;
    for (const SolveTrace& solve : run.solves) total += std::ssize(solve.records);
    return total;
}

}  // namespace ipmscope
