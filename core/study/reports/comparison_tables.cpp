#include "core/study/reports/comparison_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "core/study/reports/latex_text.hpp"
#include "core/study/reports/reports.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

std::vector<std::vector<std::string>> comparisonCells(const std::vector<ComparisonRow>& rows) {
    const auto percent = [](std::optional<double> share) {
        return share ? fmt::format("{:.0f}%", 100 * *share) : "";
    };
    const auto ifKnown = [](const char* format, double value) {
        return std::isnan(value) ? "" : fmt::format(fmt::runtime(format), value);
    };
    std::vector<std::vector<std::string>> cells{{"Run", "Status", "Outer", "Inner", "Saved on fixtol",
                                                 "Saved on vartol", "Final gap", "Tightening", "Seconds",
                                                 "Objective", "Distance"}};
    for (const ComparisonRow& row : rows) {
        cells.push_back({(row.warnings.empty() ? "" : "† ") + row.name, row.status,
                         std::to_string(row.totals.outer), grouped(row.totals.innerIterations),
                         percent(row.savingOnFixtol), percent(row.savingOnVartol),
                         ifKnown("{:.1e}", row.totals.relativeGap),
                         row.totals.tightening == 1 ? "none" : fmt::format("{:g}", row.totals.tightening),
                         ifKnown("{:.3g}", row.totals.seconds), ifKnown("{:.9g}", row.totals.objective),
                         row.distance ? fmt::format("{:.1e}", *row.distance) : ""});
    }
    if (std::ranges::all_of(rows, [](const ComparisonRow& row) { return !row.savingOnTuned; })) return cells;
    constexpr std::ptrdiff_t afterInner = 4;
    cells.front().insert(cells.front().begin() + afterInner, {"Products", "Products saved on tuned"});
    for (std::size_t k = 0; k < rows.size(); ++k)
        cells[k + 1].insert(cells[k + 1].begin() + afterInner,
                            {grouped(rows[k].totals.operatorProducts), percent(rows[k].savingOnTuned)});
    return cells;
}

std::vector<std::vector<std::string>> withoutEmptyColumns(std::vector<std::vector<std::string>> cells) {
    for (std::ptrdiff_t column = std::ssize(cells.front()); cells.size() > 1 && column-- > 0;) {
        const auto isEmpty = [&](const std::vector<std::string>& row) { return row.begin()[column].empty(); };
        if (!std::all_of(cells.begin() + 1, cells.end(), isEmpty)) continue;
        for (std::vector<std::string>& row : cells) row.erase(row.begin() + column);
    }
    return cells;
}

std::vector<std::string> comparisonWarnings(const std::vector<ComparisonRow>& rows) {
    std::vector<std::string> sentences;
    for (const ComparisonRow& row : rows) {
        if (!row.warnings.empty())
            sentences.push_back(fmt::format("† {}: {}.", row.name, join(row.warnings, "; ")));
    }
    return sentences;
}

bool savesOnUntunedAlone(const std::vector<ComparisonRow>& rows) {
    const auto saves = [](const ComparisonRow& row) { return row.savingOnFixtol > 0 || row.savingOnVartol > 0; };
    return std::ranges::any_of(rows, saves) &&
           std::ranges::all_of(rows, [](const ComparisonRow& row) { return !row.savingOnTuned; });
}

std::string comparisonCsv(const std::vector<ComparisonRow>& rows) {
    CsvWriter csv;
    csv.header({"run", "status", "outer_iterations", "inner_iterations", "operator_products", "saving_on_fixtol",
                "saving_on_vartol", "seconds", "objective", "distance", "relative_gap", "tightening", "warning",
                "saving_on_tuned", "tuned_baseline"});
    for (const ComparisonRow& row : rows) {
        csv.text(row.name)
            .text(row.status)
            .count(row.totals.outer)
            .count(row.totals.innerIterations)
            .count(row.totals.operatorProducts);
        csv.number(row.savingOnFixtol)
            .number(row.savingOnVartol)
            .number(row.totals.seconds)
            .number(row.totals.objective);
        csv.number(row.distance).number(row.totals.relativeGap).number(row.totals.tightening);
        csv.text(join(row.warnings, "; ")).number(row.savingOnTuned).text(row.tunedBaseline).endRow();
    }
    return csv.str();
}

std::string comparisonLatex(const std::vector<ComparisonRow>& rows) {
    std::vector<std::string> notes = comparisonWarnings(rows);
    if (savesOnUntunedAlone(rows)) notes.emplace_back("The baselines' tolerances were not tuned.");
    std::set<std::string> tuned;
    for (const ComparisonRow& row : rows) {
        if (!row.savingOnTuned || !tuned.insert(row.tunedBaseline).second) continue;
        notes.push_back(
            fmt::format("Tuned is {}, the best of nine tolerances on this one problem. The other savings count "
                        "inner iterations.",
                        inQuotes(row.tunedBaseline)));
    }
    return latexTable(comparisonCells(rows), notes);
}

std::string tracesCsv(const Study& study) {
    CsvWriter csv;
    csv.text("run").header(traceColumns());
    const std::vector<std::string> names = runNames(study.runs, Naming::WithRule);
    for (std::size_t index = 0; index < study.runs.size(); ++index)
        addTraceRows(csv, study.runs[index].run, names[index]);
    return csv.str();
}

}  // namespace ipmscope
