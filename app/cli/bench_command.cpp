#include "app/cli/bench_command.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "app/cli/commands.hpp"
#include "core/io/file.hpp"
#include "core/study/benches/bench_folder.hpp"
#include "core/study/benches/bench_report.hpp"
#include "core/study/benches/bench_runner.hpp"
#include "core/study/benches/problem_set.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::string titleOf(const Bench& bench, std::size_t cell) {
    return bench.problemOf(cell).name + ", " + bench.settingOf(cell).name;
}

void printRun(const Bench& bench, std::size_t cell, std::size_t number) {
    const auto& [verdict, last] = bench.cells[cell]->summary;
    fmt::print(stderr, "[{}/{}] {}: {}, {}\n", number, bench.cells.size(), titleOf(bench, cell),
               outcomeOf(bench, cell),
               verdict.status == Status::Refused
                   ? verdict.message
                   : fmt::format("{}/{} in {:.2g} s", last.outer, last.innerIterations, last.seconds));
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
                         ->description("Add the steady best and the best tolerance of each problem")),
          set_(command),
          repeats_(command.add_option("--repeats", "Take each time as the least of so many runs [1]")
                       ->type_name("N")
                       ->check(CLI::Range(1, 1000))),
          csv_(command, "--csv", "Write the rows here, and not to standard output"),
          save_(command, "--save", "Save the bench as a study, for the window's Profile view"),
          printJobs_(command.add_flag("--print-jobs")
                         ->description("Run nothing; print one independent command for each run")),
          folder_(
              command
                  .add_option("--jobs-dir",
                              "The folder in which finished runs are kept [bench, or OUTPUT.runs until the end]")
                  ->type_name("DIR")),
          gather_(command.add_option("--gather", "Run nothing; take the runs from this folder or plan")
                      ->type_name("PATH")
                      ->excludes(printJobs_)),
          job_(command.add_option("--job", "Make one run of a plan, as the printed commands do")
                   ->type_name("PLAN:N")
                   ->excludes(printJobs_, gather_)) {}

    int operator()(const std::stop_token& stop) const {
        if (job_->count() + gather_->count() > 0 &&
            (!arguments_.problems().empty() || arguments_.anyOption() || set_.isGiven() ||
             settings_->count() + baselines_->count() + repeats_->count() > 0))
            throw InputError("the plan has the problems and settings; leave them out");
        if (job_->count() > 0) return runJob(stop);
        checkWritable({csv_, save_});
        if (gather_->count() > 0) return gather();
        Bench bench = planned();
        if (printJobs_->count() == 0) return run(std::move(bench), stop);
        const BenchFolder folder(std::move(bench), folder_->count() > 0 ? folder_->results().front() : "bench");
        // The jobs call this very program, which need not be on the PATH.
        for (const std::string& job : folder.jobs(std::filesystem::read_symlink("/proc/self/exe")))
            fmt::print("{}\n", job);
        return 0;
    }

private:
    Bench planned() const {
        std::vector<BenchSetting> settings;
        for (const std::string& text : settings_->results()) settings.push_back(parseSetting(text));
        // Jobs run side by side.
        const bool takesOneThread =
            printJobs_->count() > 0 && arguments_.flags().find(" --threads=") == std::string::npos;
        Bench bench = set_.plan(arguments_, takesOneThread ? " --threads=1" : "", settings, baselines_->count() > 0,
                                {csv_, save_});
        if (repeats_->count() > 0) bench.repeats = repeats_->as<int>();
        return bench;
    }

    /// Absent where there is no file to keep the runs beside.
    std::optional<BenchFolder> folderFor(const Bench& bench) const {
        if (folder_->count() > 0) return BenchFolder(bench, folder_->results().front());
        const OutputFile& output = csv_ ? csv_ : save_;
        if (!output || (output.path().starts_with("/dev/") && !output.path().starts_with("/dev/shm/")))
            return std::nullopt;
        try {
            return BenchFolder(bench, output.path() + ".runs");
        } catch (const InputError& error) {
            fmt::print(stderr, "Warning: {}. If this is interrupted, it cannot be resumed.\n", error.what());
            return std::nullopt;
        }
    }

    int run(Bench planned, const std::stop_token& stop) const {
        std::optional<BenchFolder> folder = folderFor(planned);
        Bench& bench = folder ? folder->bench : planned;
        std::size_t done = bench.cellsDone();
        if (done > 0) fmt::print(stderr, "Resuming: {} of {} runs are done.\n", done, bench.cells.size());
        bool keeps = folder.has_value();
        const auto take = [&](std::size_t cell) {
            printRun(bench, cell, ++done);
            try {
                if (keeps) folder->keep(cell);
            } catch (const InputError& error) {
                fmt::print(stderr, "Warning: {}. Later runs are not kept for resuming.\n", error.what());
                keeps = false;
            }
        };
        runBench(bench, take, stop);
        deliver(bench);
        if (stop.stop_requested() && folder) fmt::print(stderr, "The same command goes on from here.\n");
        throwIfCancelled(stop);
        if (folder && folder_->count() == 0) folder->remove();
        return 0;
    }

    int runJob(const std::stop_token& stop) const {
        const std::string& text = job_->results().front();
        const std::size_t colon = text.rfind(':');
        BenchFolder folder = BenchFolder::ofPlan(text.substr(0, colon));
        const double number = parseNumber(text.substr(colon + 1)).value_or(0);
        if (!(number >= 1 && number <= static_cast<double>(folder.bench.cells.size())))
            throw InputError(fmt::format("--job must end in a number from 1 to {}", folder.bench.cells.size()));
        const auto cell = static_cast<std::size_t>(number) - 1;
        folder.bench.cells[cell].reset();
        folder.bench.cells[cell] = BenchRunner().run(folder.bench, cell, stop);
        folder.keep(cell);
        printRun(folder.bench, cell, cell + 1);
        return 0;
    }

    int gather() const {
        const Bench bench = BenchFolder::ofPlan(gather_->results().front()).bench;
        std::vector<std::string> inputs = inputFiles(bench);
        inputs.push_back(gather_->results().front());
        checkOutputs({csv_, save_}, inputs);
        if (const std::size_t missing = bench.cells.size() - bench.cellsDone(); missing > 0)
            fmt::print(stderr, "{} of {} jobs {} missing:\n", missing, bench.cells.size(),
                       missing == 1 ? "is" : "are");
        for (std::size_t cell = 0; cell < bench.cells.size(); ++cell) {
            if (!bench.cells[cell]) fmt::print(stderr, "  missing: {}\n", titleOf(bench, cell));
        }
        deliver(bench);
        return 0;
    }

    void deliver(const Bench& bench) const {
        std::vector<std::function<void()>> writes;
        if (save_) writes.emplace_back([&] { saveStudy({.runs = {}, .benches = {bench}}, save_.path()); });
        writes.emplace_back(
            [&] { csv_ ? writeOutput(csv_.path(), benchCsv(bench)) : fmt::print("{}", benchCsv(bench)); });
        writes.emplace_back([&] { fmt::print(csv_ ? stdout : stderr, "{}", summaryText(bench)); });
        writeAll(writes);
    }

    ProblemArguments arguments_;
    CLI::Option* settings_;
    CLI::Option* baselines_;
    SetArguments set_;
    CLI::Option* repeats_;
    OutputFile csv_;
    OutputFile save_;
    CLI::Option* printJobs_;
    CLI::Option* folder_;
    CLI::Option* gather_;
    CLI::Option* job_;
};

}  // namespace

SetArguments::SetArguments(CLI::App& command)
    : timeLimit_(command.add_option("--time-limit", "For each run of a set [600]")->type_name("SECONDS")),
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
    printNotices({{}, set.notices});
    Bench bench = planBench(std::move(set.problems), std::move(settings), withBaselines);
    if (timeLimit_->count() > 0) bench.timeLimit = parseTimeLimit(timeLimit_->results().front());
    std::ranges::move(inputFiles(bench), std::back_inserter(set.files));
    checkOutputs(outputs, set.files);
    return bench;
}

Action declareBench(CLI::App& command) {
    return BenchCommand(command);
}

}  // namespace ipmscope
