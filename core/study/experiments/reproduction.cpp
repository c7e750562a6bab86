#include "core/study/experiments/reproduction.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/io/csv.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::string countsText(const IterationCounts& counts) {
    return fmt::format("{:.0f}/{}", counts.outer, grouped(std::llround(counts.inner)));
}

std::string entryText(const Experiment& experiment) {
    std::string text = countsText(*experiment.ours);
    if (experiment.failures > 0) text += " ✗";
    if (experiment.failures == 0 && experiment.worstGap > 1e-6) text += " ~";
    return experiment.paper ? fmt::format("{} ({})", text, countsText(*experiment.paper)) : text;
}

void addIfNew(std::vector<std::string>& names, const std::string& name) {
    if (std::ranges::count(names, name) == 0) names.push_back(name);
}

std::string tableText(const std::vector<Experiment>& experiments, const std::string& table) {
    std::vector<std::string> rows;
    std::vector<std::string> columns;
    std::map<std::string, std::string> lines;
    std::map<std::string, std::pair<double, double>> totals;
    for (const Experiment& experiment : experiments) {
        if (experiment.table != table || !experiment.ours) continue;
        addIfNew(rows, experiment.row);
        addIfNew(columns, experiment.column);
        lines[experiment.row] += fmt::format(" {} |", entryText(experiment));
        totals[experiment.column].first += experiment.ours->inner;
        totals[experiment.column].second += experiment.paper ? experiment.paper->inner : 0;
    }
    if (rows.empty()) return {};

    std::string text = fmt::format("| `{}` preset | {} |\n|---|", table, join(columns, " | "));
    std::string savings = "| inner iterations saved on fixtol |";
    for (const std::string& column : columns) {
        text += "--:|";
        const auto [ours, paper] = totals[column];
        if (column != "fixtol") savings += fmt::format(" {:.0f}%", 100 * (1 - ours / totals["fixtol"].first));
        if (column != "fixtol" && paper > 0)
            savings += fmt::format(" ({:.0f}%)", 100 * (1 - paper / totals["fixtol"].second));
        savings += " |";
    }
    for (const std::string& row : rows) text += fmt::format("\n| {} |{}", row, lines[row]);
    return text + "\n" + savings + "\n\n";
}

}  // namespace

void runExperiment(Experiment& experiment, const std::stop_token& stop) {
    const int runs = std::max(1, experiment.seeds);
    IterationCounts mean;
    for (int seed = 1; seed <= runs; ++seed) {
        const Request request =
            experiment.seeds > 0 ? experiment.request.with({{"seed", seed}}) : experiment.request;
        const std::optional<Summary> summary = summaryOfRun(request, nullptr, stop);
        if (!summary) return;
        const OuterRecord& last = summary->last;
        mean.outer += static_cast<double>(last.outer) / runs;
        mean.inner += static_cast<double>(last.innerIterations) / runs;
        experiment.seconds += last.seconds / runs;
        experiment.worstGap = std::max(experiment.worstGap, last.relativeGap);
        experiment.failures += summary->verdict.status == Status::Optimal ? 0 : 1;
    }
    experiment.ours = mean;
}

std::string reproductionTables(const std::vector<Experiment>& experiments) {
    return tableText(experiments, "paper") + tableText(experiments, "standard") +
           "Outer/inner iterations, with the paper's own in brackets. ✗: a run did not end optimal. ~: optimal by "
           "the "
           "preset's test, but with a relative gap above 1e-6.\n";
}

std::string reproductionCsv(const std::vector<Experiment>& experiments) {
    CsvWriter csv;
    csv.header({"preset", "case", "variant", "seeds", "outer_iterations", "inner_iterations", "seconds",
                "worst_relative_gap", "failures", "paper_outer_iterations", "paper_inner_iterations"});
    for (const Experiment& experiment : experiments) {
        if (!experiment.ours) continue;
        const std::optional<IterationCounts>& paper = experiment.paper;
        csv.text(experiment.table)
            .text(experiment.row)
            .text(experiment.column)
            .count(std::max(1, experiment.seeds));
        csv.number(experiment.ours->outer)
            .number(experiment.ours->inner)
            .number(experiment.seconds)
            .number(experiment.worstGap);
        csv.count(experiment.failures).number(paper ? std::optional(paper->outer) : std::nullopt);
        csv.number(paper ? std::optional(paper->inner) : std::nullopt).endRow();
    }
    return csv.str();
}

}  // namespace ipmscope
