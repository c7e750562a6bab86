#include "core/study/reports/reports.hpp"
#include "core/study/storage/remarks_json.hpp"

#include <fmt/format.h>

#include "core/ipm/rules/context_fields.hpp"
#include "core/ipm/rules/tolerance_in_force.hpp"
#include "core/study/measure/region_report.hpp"
#include "core/study/requests/options_json.hpp"
#include "core/study/runs/tolerances.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// Scripts may count on where a trace's columns stand, so the quantities from here on come last.
constexpr auto lateQuantities = static_cast<std::size_t>(Quantity::Energy);

void addLateColumns(TableWriter& table, const InnerRecord& record, const SolveContext& context) {
    for (const std::optional<double>& value : std::span(record.values).subspan(lateQuantities)) table.number(value);
    for (const ContextField& field : contextFields) table.number(field.of(context));
    for (const auto& own : optionalRecordFields) table.number(record.*own.field);
    for (const auto& own : optionalContextFields) table.number(context.*own.field);
}

bool endedAtLimit(const SolveTrace& solve) {
    return solve.end && solve.end->reason == StopReason::Limit;
}

std::optional<double> largestPreconditioner(const Run& run) {
    std::optional<double> largest;
    for (const OuterRecord& record : run.outers) largest = std::max(largest, record.preconditionerSize);
    return largest;
}

}  // namespace

std::vector<std::string> traceColumns() {
    std::vector<std::string> columns{"outer", "solve", "inner"};
    columns.insert(columns.end(), quantityNames.begin(), quantityNames.begin() + lateQuantities);
    columns.insert(columns.end(), {"past_stop", "stop_reason", "tolerance", "tolerance_set_by"});
    columns.insert(columns.end(), quantityNames.begin() + lateQuantities, quantityNames.end());
    for (const ContextField& field : contextFields) columns.emplace_back(field.name);
    for (const auto& own : optionalRecordFields) columns.emplace_back(own.name);
    for (const auto& own : optionalContextFields) columns.emplace_back(own.name);
    return columns;
}

void addTraceRows(TableWriter& table, const Run& run, const std::optional<std::string>& name) {
    const SolverSettings settings = run.settings();
    for (const SolveTrace& trace : run.solves) {
        const ToleranceInForce tolerance(settings, trace.context);
        for (const InnerRecord& record : trace.records) {
            if (name) table.text(*name);
            table.count(trace.context.id.outer).count(trace.context.id.solve).count(record.inner);
            for (const std::optional<double>& value : std::span(record.values).first(lateQuantities))
                table.number(value);
            const bool isLast = trace.end && record.inner == trace.end->iterations;
            table.count(record.pastStop ? 1 : 0)
                .text(isLast ? stopReasonName(trace.end->reason, settings.rule) : "");
            table.number(tolerance.value).text(tolerance.source());
            addLateColumns(table, record, trace.context);
            table.endRow();
        }
    }
}

std::string traceCsv(const Run& run) {
    CsvWriter csv;
    csv.header(traceColumns());
    addTraceRows(csv, run);
    return csv.str();
}

std::string dualsCsv(const Run& run) {
    const Duals& duals = *run.duals;
    CsvWriter csv;
    csv.header({"name", "value", "kind"});
    for (std::size_t entry = 0; entry < duals.size(); ++entry) {
        const auto [name, value, kind] = duals.at(entry, run.setup.description.variableNames);
        csv.text(name).number(value).text(kind).endRow();
    }
    return csv.str();
}

std::string summaryJson(const Run& run, const RegionTable* regions) {
    const auto& [verdict, last] = run.summary.value();
    // A run that was cancelled while its problem was being set up has no point to report.
    const auto measured = [&](std::optional<double> value) {
        return value && !run.outers.empty() ? Json(*value) : Json();
    };
    const CeilingUse ceiling(run);
    Json json{{"status", statusName(verdict.status)},
              {"message", verdict.message},
              {"problem", run.setup.description.title},
              {"objective", measured(last.objective)},
              {"outer_iterations", last.outer},
              {"inner_iterations", last.innerIterations},
              {"operator_products", last.operatorProducts},
              {"work", measured(last.work)},
              {"solves_at_limit", std::ranges::count_if(run.solves, endedAtLimit)},
              {"preconditioner_size", measured(largestPreconditioner(run))},
              {"primal_infeasibility", measured(last.primalInfeasibility)},
              {"dual_infeasibility", measured(last.dualInfeasibility)},
              {"mu", measured(last.mu)},
              {"relative_gap", measured(last.relativeGap)},
              {"seconds", last.seconds},
              {"tightening", last.tightening},
              {"least_inner_tolerance", measured(ceiling.leastTolerance)},
              {"solves_under_ceiling", ceiling.solves},
              {"notices", sentencesOf(run.setup.description.notices)},
              {"misfit", measured(run.misfit)},
              {"remedies", jsonOfRemedies(run.setup.description.remedies)},
              {"doubts", Json::array()},
              {"quality", Json::array()}};
    for (const Doubt& doubt : run.setup.description.doubts) json["doubts"].push_back(doubt.sentence);
    for (const Figure& figure : run.lastQuality()) {
        json["quality"].push_back({{"name", figure.name}, {"of", figure.channel}, {"value", figure.value}});
    }
    for (const Figure& figure : classicalErrors(run))
        json["classical_errors"].push_back(
            {{"method", figure.name}, {"of", figure.channel}, {"value", figure.value}});
    for (const auto& [weight, misfit] : run.setup.description.weightCurve)
        json["weight_curve"].push_back({{"weight", weight}, {"misfit", misfit}});
    if (last.imageDistance) json["image_distance"] = *last.imageDistance;
    for (const OuterRecord& record : run.outers) {
        if (!record.lemmaAlpha) continue;
        json["ipm_i_steps"].push_back({{"outer", record.outer},
                                       {"alpha", measured(record.alphaX)},
                                       {"lemma_alpha", *record.lemmaAlpha},
                                       {"m", measured(record.lemmaM)}});
    }
    if (regions != nullptr) json.update({{"regions", jsonOfRegions(*regions)}, {"regions_noise", regions->noise}});
    json["settings"] = jsonOf(run.setup.inForce);
    return jsonText(json);
}

std::string headline(const Run& run) {
    constexpr std::array<std::string_view, statusNames.size()> titles{
        "Optimal",         "Infeasible", "Unbounded",   "Iteration limit", "Stalled",
        "Numerical error", "Stopped",    "Out of time", "Refused",         "Estimate"};
    const std::string_view title =
        run.summary ? titles.at(static_cast<std::size_t>(run.summary->verdict.status)) : "Solving";
    return fmt::format("{}: {} outer, {} inner iterations", title, run.outers.empty() ? 0 : run.outers.back().outer,
                       grouped(run.innerIterations()));
}

std::string searchText(const SearchRecord& record) {
    return fmt::format("Looking for {}: {} outer, {} inner iterations",
                       record.goal == SearchRecord::Goal::Ray
                           ? "a ray along which the problem is unbounded"
                           : "a feasible point, or a certificate that there is none",
                       record.outer, grouped(record.innerIterations));
}

}  // namespace ipmscope
