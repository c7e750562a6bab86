#include "core/study/reports/trace_report.hpp"

#include <fmt/format.h>

#include "core/io/csv.hpp"
#include "core/problems/trace/trace_solves.hpp"
#include "core/study/requests/options_json.hpp"
#include "core/study/runs/trace_run.hpp"

namespace ipmscope {
namespace {

struct Stop {
    SolveId id;
    long long recorded;
    int iterations;
    std::string reason;
    std::optional<double> residual;
};

std::vector<Stop> stopsOf(const Run& run) {
    const std::vector<RecordedSolve> inFile = solvesOfTrace(*run.setup.data, {});
    std::vector<Stop> stops;
    stops.reserve(run.solves.size());
    for (const SolveTrace& solve : run.solves) {
        stops.push_back({inFile.at(stops.size()).inFile, std::ssize(solve.records), solve.iterations(),
                         stopReasonName(solve.end->reason, run.setup.inForce.text("rule")),
                         solve.records.at(static_cast<std::size_t>(solve.iterations() - 1))[Quantity::Residual]});
    }
    return stops;
}

}  // namespace

std::string stopsCsv(const Run& run) {
    CsvWriter csv;
    csv.header({"outer", "solve", "recorded_iterations", "inner_iterations", "stop_reason", "residual"});
    for (const Stop& stop : stopsOf(run))
        csv.count(stop.id.outer)
            .count(stop.id.solve)
            .count(stop.recorded)
            .count(stop.iterations)
            .text(stop.reason)
            .number(stop.residual)
            .endRow();
    return csv.str();
}

std::string stopsText(const Run& run) {
    std::string text = "outer  solve  recorded  stop at  residual  by\n";
    for (const Stop& stop : stopsOf(run)) {
        text +=
            fmt::format("{:5} {:6} {:9} {:8} {:>9}  {}\n", stop.id.outer, stop.id.solve, stop.recorded,
                        stop.iterations, stop.residual ? fmt::format("{:.1e}", *stop.residual) : "-", stop.reason);
    }
    return text + run.summary->verdict.message;
}

std::string stopsJson(const Run& run) {
    Json stops = Json::array();
    for (const Stop& stop : stopsOf(run)) {
        stops.push_back({{"outer", stop.id.outer},
                         {"solve", stop.id.solve},
                         {"recorded_iterations", stop.recorded},
                         {"inner_iterations", stop.iterations},
                         {"stop_reason", stop.reason},
                         {"residual", stop.residual ? Json(*stop.residual) : Json()}});
    }
    return jsonText({{"status", statusName(run.summary->verdict.status)},
                     {"message", run.summary->verdict.message},
                     {"solves", run.solves.size()},
                     {"recorded_iterations", recordedIterations(run)},
                     {"inner_iterations", run.innerIterations()},
                     {"notices", sentencesOf(run.setup.description.notices)},
                     {"stops", stops},
                     {"settings", jsonOf(run.setup.inForce)}});
}

}  // namespace ipmscope
