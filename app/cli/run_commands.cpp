#include <fmt/format.h>

#include "app/cli/commands.hpp"
#include "app/cli/region_arguments.hpp"
#include "app/cli/volume_command.hpp"
#include "core/io/file.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/study/jobs/runner.hpp"
#include "core/study/measure/region_report.hpp"
#include "core/study/reports/reports.hpp"
#include "core/study/reports/trace_report.hpp"
#include "core/study/reports/values_file.hpp"
#include "core/study/requests/idle_options.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/runs/replay.hpp"
#include "core/study/runs/tolerances.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/study/sweeps/sweep_jobs.hpp"

namespace ipmscope {
namespace {

/// What `solve` and `show` can do with a run.
struct RunOutputs {
    explicit RunOutputs(CLI::App& command)
        : json(command.add_flag("--json")->description("Print one JSON object")),
          trace(command, "--trace", "Write a CSV row for each inner iteration"),
          solution(command, "--solution",
                   "Write the solution as the ending says: .npy, .csv with names, .txt, .h5, .mat or .tif"),
          duals(command, "--duals",
                "Write an LP's or QP's multipliers and reduced costs, or its certificate, as CSV"),
          newton(command, "--newton",
                 "Write the matrix and right-hand side of the solve that --solve names, as a MAT file"),
          solve(command
                    .add_option("--solve",
                                "The solve that --newton writes; N is 0 for the predictor, or a corrector's number")
                    ->type_name("OUTER[:N]")
                    ->needs("--newton")),
          regions(command) {
        command.get_option("--newton")->needs(solve);
    }

    std::vector<OutputFile> files() const { return {trace, solution, duals, newton, regions.csv()}; }

    /// Before any work: throws InputError if a run of this request cannot have what is asked for.
    void check(const Request& request) const {
        if (duals && !request.can().editModel)
            throw InputError("--duals is for an LP or QP; --save keeps an image's multipliers");
        if (newton) requireProblem(request);
        if (newton && fileExtension(newton.path()) != ".mat")
            throw InputError("--newton writes a MAT file, so its name must end in .mat");
    }

    void deliver(const Study& study, const std::stop_token& stop,
                 std::vector<std::function<void()>> writes = {}) const {
        const Run& run = study.runs[study.selected].run;
        if (trace) writes.emplace_back([&] { writeOutput(trace.path(), traceCsv(run)); });
        if (solution && run.solution)
            writes.emplace_back([&] {
                writeValues(*run.solution, run.setup.description.variableNames, solution.path(),
                            pixelScaleOf(run.setup));
            });
        if (duals)
            writes.emplace_back([&] {
                if (run.duals) return writeOutput(duals.path(), dualsCsv(run));
                printNotice(duals.path() +
                            " is not written, since the run has no multipliers of an optimum and no certificate.");
            });
        if (newton)
            writes.emplace_back([&] {
                writeNewtonEquations({run, solveNamed(&run, solve->as<std::string>())}, newton.path(), stop);
            });
        std::optional<RegionTable> table;
        writes.emplace_back([&] {
            table = regions.measure(run, study.measuring, stop);
            if (table && regions.csv())
                writeOutput(regions.csv().path(),
                            regionsCsv({{runNames(study.runs, Naming::WithRule)[study.selected],
                                         run.setup.description.lengthUnit, *table}}));
        });
        // Last, because a closed pipe ends the program.
        writes.emplace_back([&] { print(run, table ? &*table : nullptr); });
        writeAll(writes);
    }

    void print(const Run& run, const RegionTable* table) const {
        if (!run.setup.can().showSolution)
            return fmt::print("{}\n", json->count() > 0 ? stopsJson(run) : stopsText(run));
        printNotice(CeilingUse(run).sentence());
        if (solution) printNotice(unknownEndingNotice(solution.path()));
        if (json->count() > 0) return fmt::print("{}\n", summaryJson(run, table));
        const auto& [verdict, last] = *run.summary;
        fmt::print("{}\n{} in {:.3g} s\n{}\nObjective {:.12g}{}\n", run.setup.description.title, headline(run),
                   last.seconds, verdict.message, last.objective,
                   run.isOptimal() ? "" : " at the last iterate, which is not a solution");
        if (run.setup.inForce.has("weight")) fmt::print("Weight: {:.4g}\n", run.setup.inForce.real("weight"));
        if (run.misfit) fmt::print("Misfit: {:.3g}\n", *run.misfit);
        for (const Remedy& remedy : run.setup.description.remedies) fmt::print("Remedy: {}\n", remedy.sentence());
        for (const Doubt& doubt : run.setup.description.doubts) fmt::print("Doubt: {}\n", doubt.sentence);
        for (const Figure& figure : run.lastQuality()) {
            fmt::print("{} of {}: {:.4g}\n", figure.name, figure.channel, figure.value);
        }
        for (const Figure& figure : classicalErrors(run))
            fmt::print("L2 error of {} by {}: {:.4g}\n", figure.channel, figure.name, figure.value);
        if (table != nullptr) fmt::print("{}", regionsText(*table, run.setup.description.lengthUnit));
        constexpr std::size_t mostListed = 20;
        const std::vector<std::string>& names = run.setup.description.variableNames;
        if (!run.isOptimal() || !run.solution || names.size() > mostListed) return;
        for (std::size_t j = 0; j < names.size(); ++j)
            fmt::print("  {} = {:.8g}\n", names[j], run.solution->values.at(j));
    }

    CLI::Option* json;
    OutputFile trace;
    OutputFile solution;
    OutputFile duals;
    OutputFile newton;
    CLI::Option* solve;
    RegionArguments regions;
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

/// `check` may refuse the problem once it is built.
Run solveWithProgress(const Request& request, const Recording& recording,
                      const std::function<void(const Prepared&)>& check, const std::stop_token& stop) {
    try {
        const Prepared prepared = prepare(request, nullptr, stop);
        printNotices(prepared.setup.description);
        printIdleOptions(prepared.setup);
        check(prepared);
        Run run{prepared.setup};
        const auto take = [&](RunEvent event) {
            if (const auto* outer = std::get_if<OuterEvent>(&event)) printProgress(outer->record);
            if (const auto* search = std::get_if<SearchRecord>(&event))
                fmt::print(stderr, "{}\n", searchText(*search));
            if (const auto* end = std::get_if<EndEvent>(&event))
                printNotices({.title = {}, .notices = end->remarks.notices, .doubts = end->remarks.doubts});
            run.apply(std::move(event));
        };
        record(prepared, recording, take, stop);
        return run;
    } catch (const Cancelled&) {
        return cancelledInSetup(request);
    }
}

class SolveCommand {
public:
    explicit SolveCommand(CLI::App& command)
        : arguments_(command),
          outputs_(command),
          save_(command, "--save", "Save the run as a study"),
          timeLimit_(command, "The time limit of the run, including its set-up"),
          job_(command
                   .add_option("--job", "Note the result beside this plan of a sweep, as its printed commands do")
                   ->type_name("PLAN")),
          volume_(command) {}

    int operator()(const std::stop_token& stop) const {
        if (volume_ && (outputs_.duals || outputs_.newton))
            throw InputError("--duals and --newton are not for a volume");
        if (volume_ && (outputs_.trace || save_))
            throw InputError("--trace and --save are for one slice; a volume is written by --solution");
        if (volume_ && (timeLimit_ || job_->count() > 0 || outputs_.regions.isAnyGiven()))
            throw InputError("--time-limit, --job and --regions are for one slice");
        if (volume_) return volume_.run(arguments_, outputs_.solution, outputs_.json->count() > 0, stop);
        const Request request = arguments_.request();
        requireProblem(request);
        outputs_.check(request);
        if (request.options.is("classical", toText(true)) && request.can().importScan && !save_)
            printNotice("A scan has no truth to give the errors of --classical; --save keeps its images.");
        checkOutputs(files(), outputs_.regions.amongInputs(inputFiles(request)));
        checkWritable(files());

        Study study;
        const double seconds = timeLimit_.seconds();
        const auto make = [&](Attempt& tried) {
            const Run& run =
                study.runs.emplace_back(KeptRun{solve(request, study.measuring, Deadline(seconds, stop).token())})
                    .run;
            tried.result = cellResult(*run.summary, run.setup, run.lastQuality());
        };
        const Attempt tried = attempt(0, make, seconds, stop);
        const auto keep = [&] {
            if (job_->count() == 0) return;
            const std::string& plan = job_->results().front();
            JobStore::around(plan).keep(SweepJobs::fileOf(plan, request, seconds), tried);
        };
        if (tried.result.status() == Status::Refused) {
            keep();
            throw InputError(tried.result.summary.verdict.message);
        }
        Run& run = study.runs.front().run;
        run.summary = tried.result.summary;
        outputs_.deliver(study, stop, {[&] {
                             if (save_) saveStudy(study, save_.path());
                             keep();
                         }});
        return run.isOptimal() ? 0 : exitNoOptimum;
    }

private:
    std::vector<OutputFile> files() const {
        std::vector<OutputFile> all = outputs_.files();
        all.push_back(save_);
        return all;
    }

    /// The regions are read before the work begins, once the image's size is known.
    Run solve(const Request& request, Measuring& measuring, const std::stop_token& stop) const {
        const Recording recording{.detail = outputs_.trace || save_ ? Detail::Indicators : Detail::Totals,
                                  .pictures = static_cast<bool>(save_)};
        const auto check = [&](const Prepared& prepared) {
            checkOutputs(files(), inputFiles(prepared.setup));
            const Instance& instance = prepared.instance();
            if (outputs_.solution)
                checkSolutionFormat(instance.solution(instance.program().c), outputs_.solution.path());
            if (outputs_.newton) checkWrittenOutSize(instance);
            if (outputs_.regions.isAnyGiven())
                measuring = outputs_.regions.appliedTo({}, instance.solution(instance.program().c).shape);
        };
        return solveWithProgress(request, recording, check, stop);
    }

    ProblemArguments arguments_;
    RunOutputs outputs_;
    OutputFile save_;
    TimeLimit timeLimit_;
    CLI::Option* job_;
    VolumeCommand volume_;
};

}  // namespace

void printNotice(const std::string& notice) {
    if (!notice.empty()) fmt::print(stderr, "Notice: {}\n", notice);
}

void printIdleOptions(const Setup& setup) {
    for (const std::string& notice : idleOptionNotices(setup)) printNotice(notice);
}

void printNotices(const Description& description) {
    for (const Notice& notice : description.notices) printNotice(notice.sentence);
    for (const Remedy& remedy : description.remedies) fmt::print(stderr, "Remedy: {}\n", remedy.sentence());
    for (const Doubt& doubt : description.doubts) fmt::print(stderr, "Doubt: {}\n", doubt.sentence);
}

Action declareSolve(CLI::App& command) {
    return SolveCommand(command);
}

Action declareReplay(CLI::App& command) {
    const ProblemArguments arguments(command, ProblemArguments::Subject::Trace);
    const CLI::Option* json = command.add_flag("--json")->description("Print one JSON object");
    const OutputFile csv(command, "--csv", "Write a row for each solve");
    return [=](const std::stop_token& stop) {
        checkOutputs({csv}, {arguments.problem()});
        checkWritable({csv});
        const Prepared prepared =
            prepare(arguments.appliedTo({"trace", {{"file", arguments.problem()}}}), nullptr, stop);
        printNotices(prepared.setup.description);
        printIdleOptions(prepared.setup);
        Run run{prepared.setup};
        record(
            prepared, {}, [&](RunEvent event) { run.apply(std::move(event)); }, stop);
        throwIfCancelled(stop);
        std::vector<std::function<void()>> writes;
        if (csv) writes.emplace_back([&] { writeOutput(csv.path(), stopsCsv(run)); });
        writes.emplace_back([&] { fmt::print("{}\n", json->count() > 0 ? stopsJson(run) : stopsText(run)); });
        writeAll(writes);
        return 0;
    };
}

Action declareShow(CLI::App& command) {
    const CLI::Option* file = command.add_option("STUDY", "A saved study")->required();
    const RunOutputs outputs(command);
    return [=](const std::stop_token& stop) {
        const auto path = file->as<std::string>();
        const std::vector files = outputs.files();
        checkOutputs(files, outputs.regions.amongInputs({path}));
        Study study = loadStudy(path);
        checkOutputs(files, inputFiles(study));
        if (study.runs.empty()) throw InputError(path + ": this study has no runs");
        const Run& run = study.runs[study.selected].run;
        outputs.check(run.setup.request);
        if ((outputs.solution || outputs.regions.isAnyGiven()) && !run.solution)
            throw InputError(path + ": the run was saved before it had a solution");
        if (run.solution) study.measuring = outputs.regions.appliedTo(study.measuring, run.solution->shape);
        outputs.deliver(study, stop);
        return 0;
    };
}

}  // namespace ipmscope
