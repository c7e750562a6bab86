#include "app/cli/bench_command.hpp"

#include <fmt/format.h>

#include "app/cli/commands.hpp"
#include "core/study/benches/bench_jobs.hpp"
#include "core/study/benches/bench_report.hpp"
#include "core/study/benches/problem_set.hpp"
#include "core/study/jobs/runner.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

TableOutputs::Table tableOf(BenchJobs& jobs) {
    return {jobs, [&] { return Study{.runs = {}, .benches = {jobs.bench}}; }, [&] { return benchCsv(jobs.bench); },
            [&] { return summaryText(jobs.bench); }, [&] { return summaryLatex(jobs.bench); }};
}

class BenchCommand {
public:
    explicit BenchCommand(CLI::App& command)
        : arguments_(command, ProblemArguments::Subject::Problems),
          settings_(
              command
                  .add_option("--setting",
                              "A name and the options that it stands for; give one for each setting to compare")
                  ->type_name("'NAME=OPTIONS'")
                  ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)),
          baselines_(command.add_flag("--baselines")
                         ->description("Add each problem's best tolerance, and its steady best: the best that "
                                       "keeps the outer iterations low")),
          set_(command),
          repeats_(command.add_option("--repeats", "Take each time as the least of so many runs [1]")
                       ->type_name("N")
                       ->check(CLI::Range(1, 1000))),
          outputs_(command, "Save the bench as a study, for the window's Profile view",
                   "Write the table of means as LaTeX"),
          jobs_(command, "run", "bench"),
          job_(command.add_option("--job", "Make one run of a plan, as the printed commands do")
                   ->type_name("PLAN:N")
                   ->excludes("--print-jobs", "--gather")) {}

    int operator()(const std::stop_token& stop) const {
        if (job_->count() + jobs_.toGather().size() > 0 &&
            (!arguments_.problems().empty() || arguments_.anyOption() || set_.isGiven() ||
             settings_->count() + baselines_->count() + repeats_->count() > 0))
            throw InputError("the plan has the problems and settings; leave them out");
        if (job_->count() > 0) return runOne(stop);
        checkWritable(outputs_.files());
        if (!jobs_.toGather().empty()) return gather();
        BenchJobs jobs(planned());
        return outputs_.make(jobs_, tableOf(jobs), stop);
    }

private:
    Bench planned() const {
        std::vector<BenchSetting> settings;
        for (const std::string& text : settings_->results()) settings.push_back(parseSetting(text));
        // Jobs run side by side.
        const bool takesOneThread =
            jobs_.printsJobs() && arguments_.flags().find(" --threads=") == std::string::npos;
        Bench bench = set_.plan(arguments_, takesOneThread ? " --threads=1" : "", settings, baselines_->count() > 0,
                                outputs_.files());
        if (repeats_->count() > 0) bench.repeats = repeats_->as<int>();
        return bench;
    }

    int runOne(const std::stop_token& stop) const {
        const std::string& text = job_->results().front();
        const std::size_t colon = text.rfind(':');
        const std::string plan = BenchJobs::planIn(text.substr(0, colon));
        BenchJobs jobs = BenchJobs::ofPlan(plan);
        const double number = parseNumber(text.substr(colon + 1)).value_or(0);
        if (!(number >= 1 && number <= static_cast<double>(jobs.count())))
            throw InputError(fmt::format("--job must end in a number from 1 to {}", jobs.count()));
        const auto job = static_cast<std::size_t>(number) - 1;
        const Attempt tried = runJob(jobs, job, stop);
        if (tried.hasFailedInPassing) throw failureOf(jobs, tried);
        if (!tried.hasResult()) throw Cancelled();
        JobStore::around(plan).keep(jobs.fileOf(job), tried);
        printJob(job + 1, jobs.count(), jobs.titleOf(job), jobs.outcomeOf(job, tried.result), tried.result.summary);
        return 0;
    }

    int gather() const {
        const std::string plan = BenchJobs::planIn(jobs_.toGather().front());
        BenchJobs jobs = BenchJobs::ofPlan(plan);
        JobStore store = JobStore::around(plan);
        const std::vector<std::string> notices = store.gather(jobs);
        std::vector<std::string> inputs = inputFiles(jobs.bench);
        std::ranges::move(store.inputs(), std::back_inserter(inputs));
        inputs.push_back(plan);
        return outputs_.deliverGathered(tableOf(jobs), inputs, notices);
    }

    ProblemArguments arguments_;
    CLI::Option* settings_;
    CLI::Option* baselines_;
    SetArguments set_;
    CLI::Option* repeats_;
    TableOutputs outputs_;
    JobArguments jobs_;
    CLI::Option* job_;
};

}  // namespace

SetArguments::SetArguments(CLI::App& command)
    : timeLimit_(command, "For each run of a set, the time limit [600]"),
      optima_(command
                  .add_option(
                      "--optima",
                      "A table of file and objective; a run of a set must come within 1e-6 (1 + |objective|) of it")
                  ->type_name("FILE")
                  ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)) {}

Bench SetArguments::plan(const ProblemArguments& arguments, const std::string& moreFlags,
                         std::vector<BenchSetting> settings, bool withBaselines,
                         const std::vector<OutputFile>& outputs) const {
    if (arguments.problems().empty()) throw InputError("name a PROBLEM: a file, a folder or a list");
    ProblemSet set = collectProblems(arguments.problems(), arguments.flags() + moreFlags);
    for (const std::string& path : optima_->results()) addOptima(set, path);
    for (const std::string& notice : set.notices) printNotice(notice);
    Bench bench = planBench(std::move(set.problems), std::move(settings), withBaselines);
    bench.timeLimit = timeLimit_.seconds(bench.timeLimit);
    std::ranges::move(inputFiles(bench), std::back_inserter(set.files));
    checkOutputs(outputs, set.files);
    return bench;
}

Action declareBench(CLI::App& command) {
    return BenchCommand(command);
}

}  // namespace ipmscope
