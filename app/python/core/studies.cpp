#include "app/python/core/parts.hpp"
#include "app/python/core/tables.hpp"
#include "core/study/benches/bench_report.hpp"
#include "core/study/reports/reports.hpp"
#include "core/study/storage/study_file.hpp"

namespace ipmscope::python {
namespace {

const Run& runAt(const Study& study, std::size_t index) {
    return study.runs.at(index).run;
}

py::object solutionOf(const Study& study, std::size_t index) {
    const Run& run = runAt(study, index);
    if (!run.solution || run.hasNoOptimum()) return py::none();
    return numbersOf(run.solution->values).attr("reshape")(run.solution->shape);
}

/// In the order of the duals' rows.
std::vector<bool> equalitiesOf(const Dataset& data, std::size_t rows) {
    std::vector<bool> isEquality(rows);
    const std::size_t inequalities = data.has("h") ? data.array("h").values.size() : 0;
    for (std::size_t i = 0; i < rows; ++i)
        isEquality[i] =
            data.has("rl") ? data.array("rl").values.at(i) == data.array("ru").values.at(i) : i >= inequalities;
    return isEquality;
}

py::object dualsOf(const Study& study, std::size_t index) {
    const Run& run = runAt(study, index);
    if (!run.duals) return py::none();
    const Duals& duals = *run.duals;
    return py::make_tuple(wordOf(duals.kind), numbersOf(duals.ofRows), numbersOf(duals.ofVariables),
                          equalitiesOf(*run.setup.data, duals.ofRows.size()));
}

py::list picturesOf(const Study& study, std::size_t index) {
    py::list pictures;
    const SharedFields frame = runAt(study, index).lastFrame();
    for (const Field& field : frame ? std::span(*frame) : std::span<const Field>()) {
        if (field.layer != layers::solution) continue;
        pictures.append(py::make_tuple(textOf(field.channel),
                                       py::array_t<float>({field.rows, field.columns()}, field.values.data())));
    }
    return pictures;
}

py::dict traceOf(const Study& study, std::size_t index) {
    return columnsOf([&](TableWriter& table) {
        table.header(traceColumns());
        addTraceRows(table, runAt(study, index));
    });
}

/// For each setting its name and its ratios, and the number of problems.
py::tuple profilesOfBench(const Study& study, std::size_t index, int cost) {
    const Bench& bench = study.benches.at(index);
    const Profiles profiles = profilesOf(bench, static_cast<Cost>(cost));
    const py::dict ratios;
    for (std::size_t setting = 0; setting < bench.settings.size(); ++setting) {
        Vector own;
        for (const ProfileStep& step : profiles.steps[setting]) own.push_back(step.ratio);
        ratios[textOf(bench.settings[setting].name)] = numbersOf(own);
    }
    return py::make_tuple(ratios, profiles.problems);
}

void addRun(Study& study, const Study& from, std::size_t index) {
    KeptRun& added = study.runs.emplace_back(from.runs.at(index));
    added.colour = static_cast<int>(study.runs.size()) - 1;
    if (study.measuring == Measuring()) study.measuring = from.measuring;
}

}  // namespace

void bindStudies(py::module_& module) {
    using Index = std::size_t;
    py::class_<Study>(module, "Study")
        .def(py::init())
        .def_static("load",
                    [](Call& call, const std::string& path) {
                        Study study;
                        call.run([&](const std::stop_token&) { study = loadStudy(path); });
                        return study;
                    })
        .def_static("is_file", isStudyFile)
        .def("save",
             [](const Study& study, Call& call, const std::string& path) {
                 call.run([&](const std::stop_token&) {
                     requireNotAnInput(path, inputFiles(study));
                     saveStudy(study, path);
                 });
             })
        .def("counts",
             [](const Study& study) {
                 return std::tuple(study.runs.size(), study.sweeps.size(), study.benches.size());
             })
        .def("add_run", addRun)
        .def("add_sweep",
             [](Study& study, const Study& from, Index index) { study.sweeps.push_back(from.sweeps.at(index)); })
        .def("add_bench",
             [](Study& study, const Study& from, Index index) { study.benches.push_back(from.benches.at(index)); })
        .def("names", [](const Study& study) { return textsOf(runNames(study.runs, Naming::WithRule)); })
        .def("summary", [](const Study& study, Index index) { return summaryJson(runAt(study, index)); })
        .def("headline", [](const Study& study, Index index) { return headline(runAt(study, index)); })
        .def("variable_names",
             [](const Study& study, Index index) {
                 return textsOf(runAt(study, index).setup.description.variableNames);
             })
        .def("maximises",
             [](const Study& study, Index index) {
                 const Dataset& data = *runAt(study, index).setup.data;
                 return data.has("maximise") && data.number("maximise") != 0;
             })
        .def("solution", solutionOf)
        .def("duals", dualsOf)
        .def("pictures", picturesOf)
        .def("trace", traceOf)
        .def("outers", [](const Study& study, Index index) { return columnsOf(runAt(study, index).outers); })
        .def("sweep_table",
             [](const Study& study, Index index) {
                 return columnsOf([&](TableWriter& table) { writeTable(study.sweeps.at(index), table); });
             })
        .def("bench_table",
             [](const Study& study, Index index) {
                 return columnsOf([&](TableWriter& table) { writeTable(study.benches.at(index), table); });
             })
        .def("bench_summary",
             [](const Study& study, Index index, bool asLatex) {
                 return textOf(asLatex ? summaryLatex(study.benches.at(index))
                                       : summaryText(study.benches.at(index)));
             })
        .def("bench_profiles", profilesOfBench);
}

}  // namespace ipmscope::python
