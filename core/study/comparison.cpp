#include "core/study/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/problems/quality.hpp"
#include "core/study/reports.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

bool isFairBaseline(const Setup& baseline, const Setup& setup) {
    const auto agrees = [&](const char* name) { return baseline.inForce.texts(name) == setup.inForce.texts(name); };
    return poseSameProblem(baseline, setup) &&
           std::ranges::all_of(std::array{"preset", "method", "preconditioner", "tol", "inner-tol", "tol0",
                                          "correctors", "max-inner"},
                               agrees);
}

std::string latexText(std::string_view text) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 25> escapes{{{"\\", "\\textbackslash{}"},
                                                                                     {"&", "\\&"},
                                                                                     {"%", "\\%"},
                                                                                     {"$", "\\$"},
                                                                                     {"#", "\\#"},
                                                                                     {"_", "\\_"},
                                                                                     {"{", "\\{"},
                                                                                     {"}", "\\}"},
                                                                                     {"~", "\\textasciitilde{}"},
                                                                                     {"^", "\\textasciicircum{}"},
                                                                                     {"<", "\\textless{}"},
                                                                                     {">", "\\textgreater{}"},
                                                                                     {"|", "\\textbar{}"},
                                                                                     {"[", "{[}"},
                                                                                     {"*", "{*}"},
                                                                                     {"--", "-{}-{}"},
                                                                                     {"\n", " "},
                                                                                     {"\r", " "},
                                                                                     {"ε", "$\\varepsilon$"},
                                                                                     {"ρ", "$\\rho$"},
                                                                                     {"η", "$\\eta$"},
                                                                                     {"β", "$\\beta$"},
                                                                                     {"τ", "$\\tau$"},
                                                                                     {"μ", "$\\mu$"},
                                                                                     {"α", "$\\alpha$"}}};
    std::string escaped;
    while (!text.empty()) {
        const auto* found =
            std::ranges::find_if(escapes, [&](const auto& escape) { return text.starts_with(escape.first); });
        escaped += found == escapes.end() ? text.substr(0, 1) : found->second;
        text.remove_prefix(found == escapes.end() ? 1 : found->first.size());
    }
    return escaped;
}

}  // namespace

const Run* findBaseline(const Study& study, const Run& run, const std::string& rule) {
    const auto found = std::find_if(study.runs.rbegin(), study.runs.rend(), [&](const KeptRun& kept) {
        return kept.run.summary && kept.run.summary->verdict.status != Status::Cancelled &&
               kept.run.setup.inForce.is("rule", rule) && isFairBaseline(kept.run.setup, run.setup);
    });
    return found == study.runs.rend() ? nullptr : &found->run;
}

std::optional<double> savingOn(const Study& study, const Run& run, const std::string& rule) {
    const Run* baseline = run.setup.inForce.is("rule", rule) ? nullptr : findBaseline(study, run, rule);
    if (baseline == nullptr || !baseline->isOptimal() || !run.isOptimal() || baseline->innerIterations() == 0)
        return std::nullopt;
    return 1 - static_cast<double>(run.innerIterations()) / static_cast<double>(baseline->innerIterations());
}

std::vector<ComparisonRow> compareRuns(const Study& study) {
    const std::vector<std::string> names = runNames(study.runs);
    std::vector<ComparisonRow> rows;
    for (std::size_t index = 0; index < study.runs.size(); ++index) {
        const Run& run = study.runs[index].run;
        const Run& selected = study.runs[study.selected].run;
        if (study.runs[index].hidden || run.outers.empty()) continue;
        ComparisonRow& row = rows.emplace_back(
            ComparisonRow{names[index], run.summary ? statusName(run.summary->verdict.status) : "running",
                          run.summary ? run.summary->last : run.outers.back(), savingOn(study, run, "fixtol"),
                          savingOn(study, run, "vartol"), std::nullopt});
        if (index != study.selected && run.solution && selected.solution &&
            run.solution->shape == selected.solution->shape && poseSameProblem(run.setup, selected.setup)) {
            row.distance = relativeError(run.solution->values, selected.solution->values);
        }
    }
    return rows;
}

std::vector<std::vector<std::string>> comparisonCells(const std::vector<ComparisonRow>& rows) {
    const auto percent = [](std::optional<double> share) {
        return share ? fmt::format("{:.0f}%", 100 * *share) : "";
    };
    std::vector<std::vector<std::string>> cells{{"Run", "Status", "Outer", "Inner", "Saved on fixtol",
                                                 "Saved on vartol", "Seconds", "Objective", "Distance"}};
    for (const ComparisonRow& row : rows) {
        cells.push_back({row.name, row.status, std::to_string(row.totals.outer),
                         grouped(row.totals.innerIterations), percent(row.savingOnFixtol),
                         percent(row.savingOnVartol), fmt::format("{:.3g}", row.totals.seconds),
                         fmt::format("{:.9g}", row.totals.objective),
                         row.distance ? fmt::format("{:.1e}", *row.distance) : ""});
    }
    return cells;
}

std::string comparisonCsv(const std::vector<ComparisonRow>& rows) {
    CsvWriter csv;
    csv.header({"run", "status", "outer_iterations", "inner_iterations", "operator_products", "saving_on_fixtol",
                "saving_on_vartol", "seconds", "objective", "distance"});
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
        csv.number(row.distance).endRow();
    }
    return csv.str();
}

std::string comparisonLatex(const std::vector<ComparisonRow>& rows) {
    std::string latex = "\\begin{tabular}{llrrrrrrr}\n\\hline\n";
    bool isHeading = true;
    for (std::vector<std::string>& cells : comparisonCells(rows)) {
        std::ranges::transform(cells, cells.begin(), latexText);
        latex += join(cells, " & ") + " \\\\\n" + (std::exchange(isHeading, false) ? "\\hline\n" : "");
    }
    return latex + "\\hline\n\\end{tabular}\n";
}

std::string tracesCsv(const Study& study) {
    CsvWriter csv;
    csv.text("run").header(traceColumns());
    const std::vector<std::string> names = runNames(study.runs);
    for (std::size_t index = 0; index < study.runs.size(); ++index)
        addTraceRows(csv, study.runs[index].run, names[index]);
    return csv.str();
}

}  // namespace ipmscope
