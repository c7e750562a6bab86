#include "core/study/experiments/reproduction.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/io/csv.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/support/error.hpp"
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

std::string errorText(const Experiment& experiment) {
    return experiment.error ? fmt::format("{:.2g}", *experiment.error) : "";
}

using Entries = std::vector<const Experiment*>;

/// The sums over a column's rows of our inner iterations and the paper's.
std::pair<double, double> totalsOf(const Entries& entries, const std::string& column) {
    std::pair<double, double> totals;
    for (const Experiment* entry : entries) {
        if (entry->column != column) continue;
        totals.first += entry->ours->inner;
        totals.second += entry->paper ? entry->paper->inner : 0;
    }
    return totals;
}

std::string savingText(double part, double whole) {
    return fmt::format("{}%", std::lround(100 * (1 - part / whole)));
}

std::string savingOnRival(const Entries& entries, const Experiment& column) {
    const auto [ours, paper] = totalsOf(entries, column.column);
    const auto [oursOfRival, paperOfRival] = totalsOf(entries, column.rival);
    if (column.column == column.rival || oursOfRival == 0) return {};
    if (paper == 0 || paperOfRival == 0) return savingText(ours, oursOfRival);
    return fmt::format("{} ({})", savingText(ours, oursOfRival), savingText(paper, paperOfRival));
}

/// The sum over the rows of the fewest inner iterations that a tuned tolerance took; zero without any.
double totalOfBestTolerances(const Entries& entries) {
    std::map<std::string, double> byRow;
    for (const Experiment* entry : entries) {
        if (!entry->searches || entry->failures > 0) continue;
        double& least = byRow.try_emplace(entry->row, infinity).first->second;
        least = std::min(least, entry->ours->inner);
    }
    double total = 0;
    for (const Experiment* entry : entries) {
        if (!byRow.contains(entry->row)) return 0;
    }
    for (const auto& [row, least] : byRow) total += least;
    return total;
}

/// An interrupted row would count in some columns' totals and not in others'.
Entries withoutLastIfCut(Entries entries, const std::vector<Experiment>& experiments, const std::string& table) {
    const std::string last = entries.back()->row;
    const bool isCut = std::ranges::any_of(
        experiments, [&](const Experiment& each) { return each.table == table && each.row == last && !each.ours; });
    if (isCut && last != entries.front()->row)
        std::erase_if(entries, [&](const Experiment* entry) { return entry->row == last; });
    return entries;
}

std::string tableText(const std::vector<Experiment>& experiments, const std::string& table) {
    Entries entries;
    Entries columns;
    std::vector<std::string> rows;
    for (const Experiment& experiment : experiments) {
        if (experiment.table != table || !experiment.ours) continue;
        entries.push_back(&experiment);
        if (std::ranges::count(rows, experiment.row) == 0) rows.push_back(experiment.row);
        if (experiment.row == rows.front()) columns.push_back(&experiment);
    }
    if (rows.empty()) return {};

    const auto line = [](const std::string& title, const Entries& cells, const auto& textOf, const auto& errorOf) {
        std::string text = fmt::format("| {} |", title);
        const auto add = [&](const std::string& cell) { text += cell.empty() ? " |" : fmt::format(" {} |", cell); };
        for (const Experiment* cell : cells) {
            add(textOf(*cell));
            if (cell->showsError) add(errorOf(*cell));
        }
        return text + "\n";
    };
    const auto always = [](const char* text) { return [=](const Experiment&) { return std::string(text); }; };
    std::string text = line(fmt::format("`{}` preset", table), columns, std::mem_fn(&Experiment::column),
                            always("its recovery error")) +
                       line("---", columns, always("--:"), always("--:"));
    for (const std::string& row : rows) {
        Entries cells = entries;
        std::erase_if(cells, [&](const Experiment* entry) { return entry->row != row; });
        text += line(row, cells, entryText, errorText);
    }
    entries = withoutLastIfCut(entries, experiments, table);
    text += line(
        "inner iterations saved on fixtol", columns,
        [&](const Experiment& column) { return savingOnRival(entries, column); }, always(""));
    if (const double best = totalOfBestTolerances(entries); best > 0) {
        // Our guess is another problem, which these tolerances were not tuned for.
        const auto saving = [&](const Experiment& column) {
            return column.searches || column.rival != "fixtol"
                       ? ""
                       : savingText(totalsOf(entries, column.column).first, best);
        };
        text += line("saved on the best tolerance", columns, saving, always(""));
    }
    return text + "\n";
}

/// Where no tolerance reaches the optimum, the rule keeps its defaults.
Request tunedRequest(const Experiment& experiment, Request request, int seed, const std::stop_token& stop) {
    if (!experiment.searches->contains(seed))
        experiment.searches->emplace(seed, tuneBaselines(prepare(request, nullptr, stop).setup, {}, stop));
    const TunedBaselines& found = experiment.searches->at(seed);
    const std::optional<Baseline>& best = request.options.is("rule", "fixtol") ? found.fixtol : found.vartol;
    return best ? asBaseline(std::move(request), best->options) : request;
}

void runSeeds(Experiment& experiment, const std::stop_token& stop) {
    const int runs = std::max(1, experiment.seeds);
    IterationCounts mean;
    for (int seed = 1; seed <= runs; ++seed) {
        Request request = experiment.seeds > 0 ? experiment.request.with({{"seed", seed}}) : experiment.request;
        if (experiment.searches) request = tunedRequest(experiment, request, seed, stop);
        const Run run = runToEnd(request, {}, nullptr, stop);
        throwIfCancelled(stop);
        const OuterRecord& last = run.summary->last;
        mean.outer += static_cast<double>(last.outer) / runs;
        mean.inner += static_cast<double>(last.innerIterations) / runs;
        experiment.seconds += last.seconds / runs;
        experiment.worstGap = std::max(experiment.worstGap, last.relativeGap);
        experiment.failures += run.isOptimal() ? 0 : 1;
        const auto quality = run.lastQuality();
        if (const auto error = std::ranges::find(quality, Figure::Kind::Error, &Figure::kind);
            error != quality.end())
            experiment.error = experiment.error.value_or(0) + error->value / runs;
    }
    experiment.ours = mean;
}

}  // namespace

void runExperiment(Experiment& experiment, const std::stop_token& stop) {
    try {
        runSeeds(experiment, stop);
    } catch (const Cancelled&) {
        experiment.ours.reset();
    }
}

std::string reproductionTables(const std::vector<Experiment>& experiments) {
    const bool guesses =
        std::ranges::any_of(experiments, [](const Experiment& each) { return each.rival != "fixtol"; });
    return tableText(experiments, "paper") + tableText(experiments, "standard") +
           "Outer/inner iterations, with the paper's own in brackets. ✗: a run did not end optimal. ~: optimal by "
           "the preset's test, but with a relative gap above 1e-6.\n" +
           (guesses ? "Our guess: settings that the paper does not state, chosen because they come nearest to its "
                      "table. Its saving is on fixtol with those same settings.\n"
                    : "") +
           (std::ranges::all_of(experiments, [](const Experiment& each) { return each.ours.has_value(); })
                ? ""
                : "Stopped before the end. The savings leave out a last row that is not whole.\n");
}

std::string reproductionCsv(const std::vector<Experiment>& experiments) {
    CsvWriter csv;
    csv.header({"preset", "case", "variant", "seeds", "outer_iterations", "inner_iterations", "seconds",
                "worst_relative_gap", "failures", "paper_outer_iterations", "paper_inner_iterations", "l2_error"});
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
        csv.number(paper ? std::optional(paper->inner) : std::nullopt).number(experiment.error).endRow();
    }
    return csv.str();
}

}  // namespace ipmscope
