#include <fmt/core.h>

#include <filesystem>

#include "app/cli/commands.hpp"
#include "core/io/array_file.hpp"
#include "core/study/recorder.hpp"
#include "core/study/reports.hpp"
#include "core/study/solver_options.hpp"
#include "core/study/study_file.hpp"

namespace ipmscope {
namespace {

/// What `solve` and `show` can do with a run.
struct RunOutputs {
    explicit RunOutputs(CLI::App& command)
        : json(command.add_flag("--json")->description("Print one JSON object")),
          trace(command, "--trace", "Write a CSV row for each inner iteration"),
          solution(command, "--solution", "Write the solution as .npy, or as .csv with names, .mat or .tif") {}

    /// One write that fails does not cost the others.
    void deliver(const Run& run, std::vector<std::function<void()>> writes = {}) const {
        print(run);
        if (trace) writes.emplace_back([&] { writeFile(trace.path(), traceCsv(run)); });
        if (solution && run.solution)
            writes.emplace_back(
                [&] { writeValues(*run.solution, run.setup.description.variableNames, solution.path()); });
        std::string failures;
        for (const auto& write : writes) {
            try {
                write();
            } catch (const InputError& error) {
                failures += (failures.empty() ? "" : "; ") + std::string(error.what());
            }
        }
        if (!failures.empty()) throw InputError(failures);
    }

    void print(const Run& run) const {
        if (json->count() > 0) return fmt::print("{}\n", summaryJson(run));
        const auto& [verdict, last] = *run.summary;
        fmt::print("{}\n{} in {:.3g} s\n{}\nObjective {:.12g}\n", run.setup.description.title, headline(run),
                   last.seconds, verdict.message, last.objective);
        for (const Figure& figure : run.lastQuality()) {
            fmt::print("{} of {}: {:.4g}\n", figure.name, figure.channel, figure.value);
        }
        constexpr std::size_t mostListed = 20;
        const std::vector<std::string>& names = run.setup.description.variableNames;
        if (!run.isOptimal() || !run.solution || names.size() > mostListed) return;
        for (std::size_t j = 0; j < names.size(); ++j)
            fmt::print("  {} = {:.8g}\n", names[j], run.solution->values.at(j));
    }

    CLI::Option* json;
    OutputFile trace;
    OutputFile solution;
};

void printProgress(const OuterRecord& record) {
    if (record.outer == 0)
        fmt::print(stderr, "outer    inner          objective    primal      dual        mu  step x  step s\n");
    const auto step = [](std::optional<double> alpha) { return alpha ? fmt::format("{:.3f}", *alpha) : ""; };
    const std::string primal =
        record.primalInfeasibility ? fmt::format("{:.1e}", *record.primalInfeasibility) : "-";
    const std::string lemma =
        record.lemmaAlpha ? fmt::format("  Lemma 1: {:.1e} with M = {:.3g}", *record.lemmaAlpha, *record.lemmaM)
                          : "";
    fmt::print(stderr, "{:5} {:8} {:18.10e} {:>9} {:9.1e} {:9.1e} {:>7} {:>7}{}\n", record.outer,
               record.innerIterations, record.objective, primal, record.dualInfeasibility, record.mu,
               step(record.alphaX), step(record.alphaS), lemma);
}

Run cancelledInSetup(const Request& request) {
    Run run{{request, request.options, std::make_shared<Dataset>(), {request.family}}};
    addSolverDefaults(run.setup.inForce);
    run.summary = {{Status::Cancelled, "Stopped while the problem was being set up."}, {}};
    return run;
}

Run solveWithProgress(const Request& request, const Recording& recording, const OutputFile& solution,
                      const std::stop_token& stop) {
    try {
        const Prepared prepared = prepare(request, nullptr, stop);
        printNotices(prepared.setup);
        if (solution)
            checkSolutionFormat(prepared.instance->solution(prepared.instance->program().c), solution.path());
        Run run{prepared.setup};
        const auto take = [&](RunEvent event) {
            if (const auto* outer = std::get_if<OuterEvent>(&event)) printProgress(outer->record);
            run.apply(std::move(event));
        };
        record(prepared, recording, take, stop);
        return run;
    } catch (const Cancelled&) {
        return cancelledInSetup(request);
    }
}

void requireNotAnInput(const std::string& output, const std::vector<std::string>& inputs) {
    for (const std::string& input : inputs) {
        if (std::error_code ignored; std::filesystem::equivalent(input, output, ignored)) {
            throw InputError("will not write over the input file " + output);
        }
    }
}

std::vector<std::string> inputFiles(const Request& request) {
    std::vector<std::string> paths;
    for (const auto& [name, value] : request.options) {
        if (!request.parameter(name).namesFile()) continue;
        for (const std::string& address : request.options.texts(name)) paths.push_back(ArrayAddress(address).path);
    }
    return paths;
}

void checkOutputs(std::initializer_list<OutputFile> outputs, const std::vector<std::string>& inputs) {
    for (const OutputFile& output : outputs) {
        if (!output) continue;
        requireWritable(output.path());
        requireNotAnInput(output.path(), inputs);
    }
}

}  // namespace

void printNotices(const Setup& setup) {
    for (const std::string& notice : setup.description.notices) fmt::print(stderr, "Notice: {}\n", notice);
}

Action declareSolve(CLI::App& command) {
    const ProblemArguments arguments(command);
    const RunOutputs outputs(command);
    const OutputFile save(command, "--save", "Save the run as a study");
    return [=](const std::stop_token& stop) {
        const Request request = arguments.request();
        checkOutputs({outputs.trace, outputs.solution, save}, inputFiles(request));
        const Recording recording{.detail = outputs.trace || save ? Detail::Indicators : Detail::Totals,
                                  .pictures = static_cast<bool>(save)};
        Study study;
        study.runs.push_back({solveWithProgress(request, recording, outputs.solution, stop)});
        std::vector<std::function<void()>> writes;
        if (save) writes.emplace_back([&] { saveStudy(study, save.path()); });
        outputs.deliver(study.runs.front().run, writes);
        return study.runs.front().run.isOptimal() ? 0 : exitNoOptimum;
    };
}

Action declareShow(CLI::App& command) {
    const CLI::Option* file = command.add_option("STUDY", "A saved study")->required();
    const RunOutputs outputs(command);
    return [=](const std::stop_token& /*stop*/) {
        const auto path = file->as<std::string>();
        checkOutputs({outputs.trace, outputs.solution}, {path});
        const Study study = loadStudy(path);
        if (study.runs.empty()) throw InputError(path + ": this study has no runs");
        const Run& run = study.runs[study.selected].run;
        if (outputs.solution && !run.solution)
            throw InputError(path + ": the run was saved before it had a solution");
        outputs.deliver(run);
        return 0;
    };
}

}  // namespace ipmscope
