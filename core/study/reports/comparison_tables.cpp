#include "core/study/reports/comparison_tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/study/reports/reports.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::string latexText(std::string_view text) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 26> escapes{{{"\\", "\\textbackslash{}"},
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
                                                                                     {"α", "$\\alpha$"},
                                                                                     {"†", "\\dag{}"}}};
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

std::vector<std::vector<std::string>> comparisonCells(const std::vector<ComparisonRow>& rows) {
    const auto percent = [](std::optional<double> share) {
        return share ? fmt::format("{:.0f}%", 100 * *share) : "";
    };
    std::vector<std::vector<std::string>> cells{{"Run", "Status", "Outer", "Inner", "Saved on fixtol",
                                                 "Saved on vartol", "Final gap", "Tightening", "Seconds",
                                                 "Objective", "Distance"}};
    for (const ComparisonRow& row : rows) {
        cells.push_back({(row.warnings.empty() ? "" : "† ") + row.name, row.status,
                         std::to_string(row.totals.outer), grouped(row.totals.innerIterations),
                         percent(row.savingOnFixtol), percent(row.savingOnVartol),
                         fmt::format("{:.1e}", row.totals.relativeGap),
                         row.totals.tightening == 1 ? "none" : fmt::format("{:g}", row.totals.tightening),
                         fmt::format("{:.3g}", row.totals.seconds), fmt::format("{:.9g}", row.totals.objective),
                         row.distance ? fmt::format("{:.1e}", *row.distance) : ""});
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

std::string comparisonCsv(const std::vector<ComparisonRow>& rows) {
    CsvWriter csv;
    csv.header({"run", "status", "outer_iterations", "inner_iterations", "operator_products", "saving_on_fixtol",
                "saving_on_vartol", "seconds", "objective", "distance", "relative_gap", "tightening", "warning"});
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
        csv.text(join(row.warnings, "; ")).endRow();
    }
    return csv.str();
}

std::string comparisonLatex(const std::vector<ComparisonRow>& rows) {
    std::string latex = "\\begin{tabular}{llrrrrrrrrr}\n\\hline\n";
    bool isHeading = true;
    for (std::vector<std::string>& cells : comparisonCells(rows)) {
        std::ranges::transform(cells, cells.begin(), latexText);
        latex += join(cells, " & ") + " \\\\\n" + (std::exchange(isHeading, false) ? "\\hline\n" : "");
    }
    latex += "\\hline\n";
    for (const std::string& warning : comparisonWarnings(rows))
        latex += R"(\multicolumn{11}{p{\linewidth}}{\footnotesize )" + latexText(warning) + "} \\\\\n";
    return latex + "\\end{tabular}\n";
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
