#include "core/study/benches/bench_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/csv.hpp"
#include "core/study/reports/latex_text.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// The first cells of the problems on which every setting's cell passes the test.
std::vector<std::size_t> problemsWhereAll(const Bench& bench, const std::function<bool(std::size_t)>& passes) {
    std::vector<std::size_t> firsts;
    for (std::size_t first = 0; first < bench.cells.size(); first += bench.settings.size()) {
        bool all = true;
        for (std::size_t setting = 0; setting < bench.settings.size(); ++setting)
            all = all && passes(first + setting);
        if (all) firsts.push_back(first);
    }
    return firsts;
}

double geometricMean(const Bench& bench, const std::vector<std::size_t>& firsts, std::size_t setting, Cost cost) {
    double sum = 0;
    for (const std::size_t first : firsts)
        sum += std::log(costOf(bench.cells[first + setting]->summary.last, cost));
    return std::exp(sum / static_cast<double>(firsts.size()));
}

std::string failuresOf(const Bench& bench, std::size_t setting) {
    std::map<std::string, int> counts;
    for (std::size_t cell = setting; cell < bench.cells.size(); cell += bench.settings.size()) {
        if (bench.cells[cell] && !bench.isSolved(cell)) ++counts[outcomeOf(bench, cell)];
    }
    std::vector<std::string> parts;
    parts.reserve(counts.size());
    for (const auto& [outcome, count] : counts) parts.push_back(fmt::format("{} {}", count, outcome));
    return parts.empty() ? "none" : join(parts, ", ");
}

/// What makes a setting's runs other than it says.
std::string remarksOn(const Bench& bench, std::size_t setting) {
    int tightened = 0;
    int atLimit = 0;
    for (std::size_t cell = setting; cell < bench.cells.size(); cell += bench.settings.size()) {
        if (!bench.isSolved(cell)) continue;
        tightened += bench.cells[cell]->summary.last.tightening < 1 ? 1 : 0;
        atLimit += bench.cells[cell]->summary.last.solvesAtLimit > 0 ? 1 : 0;
    }
    std::vector<std::string> parts;
    if (tightened > 0) parts.push_back(fmt::format("the safeguard tightened {} of the solved runs", tightened));
    if (atLimit > 0) parts.push_back(fmt::format("{} had solves that ended at the inner limit", atLimit));
    return parts.empty()
               ? ""
               : fmt::format(" Under the setting {}, {}.", bench.settings[setting].name, join(parts, ", and "));
}

/// Empty if there is none.
std::string commandOf(const Bench& bench, std::size_t cell) {
    try {
        return bench.cells[cell]->summary.verdict.status == Status::Refused ? ""
                                                                            : commandLine(bench.requestOf(cell));
    } catch (const InputError&) {
        return {};
    }
}

}  // namespace

double costOf(const OuterRecord& totals, Cost cost) {
    if (cost == Cost::Seconds) return std::max(totals.seconds, 1e-6);
    if (cost == Cost::Work && totals.work) return std::max(1.0, *totals.work);
    return std::max(1.0,
                    cost != Cost::OuterIterations ? static_cast<double>(totals.operatorProducts) : totals.outer);
}

Profiles profilesOf(const Bench& bench, Cost cost) {
    const std::vector<std::size_t> firsts =
        problemsWhereAll(bench, [&](std::size_t cell) { return bench.cells[cell].has_value(); });
    Profiles profiles{firsts.size(), std::vector<std::vector<ProfileStep>>(bench.settings.size())};
    for (const std::size_t first : firsts) {
        Vector costs;
        for (std::size_t cell = first; cell < first + bench.settings.size(); ++cell)
            costs.push_back(bench.isSolved(cell) ? costOf(bench.cells[cell]->summary.last, cost) : infinity);
        for (std::size_t setting = 0; setting < costs.size(); ++setting) {
            if (std::isfinite(costs[setting]))
                profiles.steps[setting].push_back({costs[setting] / std::ranges::min(costs), first + setting});
        }
    }
    for (std::vector<ProfileStep>& steps : profiles.steps) std::ranges::stable_sort(steps, {}, &ProfileStep::ratio);
    return profiles;
}

BenchSummary summaryOf(const Bench& bench) {
    const std::vector<std::size_t> common =
        problemsWhereAll(bench, [&](std::size_t cell) { return bench.isSolved(cell); });
    BenchSummary summary{
        {{"Setting", "Failures", "Solved", "Products", "Outer", "Seconds", "Work"}},
        common.empty() ? "No problem is solved under every setting, so there are no means."
                       : fmt::format("Geometric means over the {} of {} problems that every setting solves{}.",
                                     common.size(), bench.problems.size(),
                                     bench.settings.size() > 1 ? "; in brackets, against the first setting" : "")};
    if (const std::size_t done = bench.cellsDone(); done < bench.cells.size())
        summary.caption.insert(0, fmt::format("Only {} of {} runs have been made. ", done, bench.cells.size()));
    for (std::size_t setting = 0; setting < bench.settings.size(); ++setting) {
        int solved = 0;
        int done = 0;
        for (std::size_t cell = setting; cell < bench.cells.size(); cell += bench.settings.size()) {
            solved += bench.isSolved(cell) ? 1 : 0;
            done += bench.cells[cell] ? 1 : 0;
        }
        std::vector<std::string>& row = summary.rows.emplace_back();
        row = {bench.settings[setting].name, failuresOf(bench, setting), fmt::format("{} of {}", solved, done)};
        for (const Cost cost : {Cost::Products, Cost::OuterIterations, Cost::Seconds, Cost::Work}) {
            std::string& text = row.emplace_back();
            if (common.empty()) continue;
            const double mean = geometricMean(bench, common, setting, cost);
            text = mean < 100 ? fmt::format("{:#.3g}", mean) : grouped(std::llround(mean));
            if (setting > 0) text += fmt::format(" ({:.2f})", mean / geometricMean(bench, common, 0, cost));
        }
        summary.caption += remarksOn(bench, setting);
    }
    return summary;
}

std::string summaryText(const Bench& bench) {
    const auto [rows, caption] = summaryOf(bench);
    std::string text;
    for (const std::vector<std::string>& row : rows) {
        const bool isHeading = text.empty();
        for (const std::string& cell : row) {
            text += "| ";
            for (const char letter : cell) text.append(letter == '|' ? "\\" : "") += letter;
            text += ' ';
        }
        text += isHeading ? "|\n|---|---|--:|--:|--:|--:|--:|\n" : "|\n";
    }
    return text + "\n" + caption + "\n";
}

std::string summaryLatex(const Bench& bench) {
    auto [rows, caption] = summaryOf(bench);
    return latexTable(std::move(rows), {caption});
}

std::string outcomeOf(const Bench& bench, std::size_t cell) {
    const Status status = bench.cells[cell]->summary.verdict.status;
    return status == Status::Optimal && !bench.isSolved(cell) ? "wrong_objective" : statusName(status);
}

void writeTable(const Bench& bench, TableWriter& table) {
    table.header({"problem", "setting", "status", "solved", "outer_iterations", "inner_iterations",
                  "operator_products", "seconds", "objective", "objective_error", "relative_gap", "message",
                  "command", "work", "solves_at_limit", "tightening"});
    for (std::size_t cell = 0; cell < bench.cells.size(); ++cell) {
        if (!bench.cells[cell]) continue;
        const auto& [verdict, last] = bench.cells[cell]->summary;
        const bool hasRun = last.seconds > 0;
        const auto ifRun = [&](double value) { return hasRun ? std::optional(value) : std::nullopt; };
        const BenchProblem& problem = bench.problemOf(cell);
        table.text(problem.name)
            .text(bench.settingOf(cell).name)
            .text(outcomeOf(bench, cell))
            .count(bench.isSolved(cell) ? 1 : 0);
        for (const long long count :
             {static_cast<long long>(last.outer), last.innerIterations, last.operatorProducts})
            hasRun ? table.count(count) : table.number(std::nullopt);
        table.number(ifRun(last.seconds))
            .number(ifRun(last.objective))
            .number(bench.objectiveError(cell))
            .number(ifRun(last.relativeGap));
        table.text(verdict.message).text(commandOf(bench, cell));
        table.number(last.work).number(ifRun(last.solvesAtLimit)).number(ifRun(last.tightening)).endRow();
    }
}

std::string benchCsv(const Bench& bench) {
    CsvWriter csv;
    writeTable(bench, csv);
    return csv.str();
}

}  // namespace ipmscope
