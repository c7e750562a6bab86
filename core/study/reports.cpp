#include "core/study/reports.hpp"

#include <fmt/core.h>

#include "core/io/file.hpp"
#include "core/io/mat.hpp"
#include "core/io/npy.hpp"
#include "core/io/tiff.hpp"
#include "core/study/options_json.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::string valuesCsv(const Array& values, const std::vector<std::string>& names) {
    CsvWriter csv;
    csv.header({"variable", "value"});
    for (std::size_t j = 0; j < values.values.size(); ++j) {
        csv.text(j < names.size() ? names[j] : std::to_string(j + 1)).number(values.values[j]).endRow();
    }
    return csv.str();
}

std::vector<Array> pagesOf(const Array& images) {
    std::vector<Array> pages;
    const auto pixels = static_cast<std::ptrdiff_t>(images.shape[1] * images.shape[2]);
    for (auto first = images.values.begin(); first != images.values.end(); first += pixels) {
        pages.push_back({{images.shape[1], images.shape[2]}, {first, first + pixels}});
    }
    return pages;
}

bool namesTiff(const std::string& path) {
    return fileExtension(path) == ".tif" || fileExtension(path) == ".tiff";
}

}  // namespace

std::vector<std::string> traceColumns() {
    std::vector<std::string> columns{"outer", "solve", "inner"};
    columns.insert(columns.end(), quantityNames.begin(), quantityNames.end());
    columns.insert(columns.end(), {"past_stop", "stop_reason"});
    return columns;
}

void addTraceRows(CsvWriter& csv, const Run& run, const std::optional<std::string>& name) {
    const std::string rule = run.setup.inForce.text("rule");
    for (const SolveTrace& trace : run.solves) {
        for (const InnerRecord& record : trace.records) {
            if (name) csv.text(*name);
            csv.count(trace.context.id.outer).count(trace.context.id.solve).count(record.inner);
            for (const std::optional<double>& value : record.values) csv.number(value);
            const bool isLast = trace.end && record.inner == trace.end->iterations;
            csv.count(record.pastStop ? 1 : 0).text(isLast ? stopReasonName(trace.end->reason, rule) : "").endRow();
        }
    }
}

std::string traceCsv(const Run& run) {
    CsvWriter csv;
    csv.header(traceColumns());
    addTraceRows(csv, run);
    return csv.str();
}

std::string summaryJson(const Run& run) {
    const auto& [verdict, last] = run.summary.value();
    // A run that was cancelled while its problem was being set up has no point to report.
    const auto measured = [&](std::optional<double> value) {
        return value && !run.outers.empty() ? Json(*value) : Json();
    };
    Json json{{"status", statusName(verdict.status)},
              {"message", verdict.message},
              {"problem", run.setup.description.title},
              {"objective", measured(last.objective)},
              {"outer_iterations", last.outer},
              {"inner_iterations", last.innerIterations},
              {"operator_products", last.operatorProducts},
              {"primal_infeasibility", measured(last.primalInfeasibility)},
              {"dual_infeasibility", measured(last.dualInfeasibility)},
              {"mu", measured(last.mu)},
              {"relative_gap", measured(last.relativeGap)},
              {"seconds", last.seconds},
              {"tightening", last.tightening},
              {"notices", run.setup.description.notices},
              {"quality", Json::array()}};
    for (const Figure& figure : run.lastQuality()) {
        json["quality"].push_back({{"name", figure.name}, {"of", figure.channel}, {"value", figure.value}});
    }
    for (const OuterRecord& record : run.outers) {
        if (!record.lemmaAlpha) continue;
        json["ipm_i_steps"].push_back({{"outer", record.outer},
                                       {"alpha", measured(record.alphaX)},
                                       {"lemma_alpha", *record.lemmaAlpha},
                                       {"m", measured(record.lemmaM)}});
    }
    json["settings"] = jsonOf(run.setup.inForce);
    return jsonText(json);
}

std::string headline(const Run& run) {
    constexpr std::array<std::string_view, statusNames.size()> titles{
        "Optimal", "Infeasible", "Unbounded", "Iteration limit", "Stalled", "Numerical error", "Stopped"};
    const std::string_view title =
        run.summary ? titles.at(static_cast<std::size_t>(run.summary->verdict.status)) : "Solving";
    return fmt::format("{}: {} outer, {} inner iterations", title, run.outers.empty() ? 0 : run.outers.back().outer,
                       grouped(run.innerIterations()));
}

void checkSolutionFormat(const Array& solution, const std::string& path) {
    if (namesTiff(path) && solution.shape.size() != 3) {
        throw InputError("cannot write " + path + ": this solution is not an image; use .npy, .csv or .mat",
                         "solution");
    }
}

void writeValues(const Array& values, const std::vector<std::string>& names, const std::string& path) {
    checkSolutionFormat(values, path);
    if (namesTiff(path)) return writeFile(path, encodeTiff(pagesOf(values)));
    if (fileExtension(path) == ".csv") return writeFile(path, valuesCsv(values, names));
    writeFile(path, fileExtension(path) == ".mat" ? encodeMat({{"solution", values}}) : encodeNpy(values));
}

}  // namespace ipmscope
