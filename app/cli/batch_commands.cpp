#include <fmt/core.h>

#include <filesystem>
#include <set>

#include "app/cli/commands.hpp"
#include "core/io/file.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/study/experiments/jobs.hpp"
#include "core/study/experiments/reproduction.hpp"
#include "core/study/experiments/tuning.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

void printCell(const SweepCell& cell, std::size_t number, std::size_t total) {
    fmt::print(stderr, "[{}/{}] {}: {}, {}/{}\n", number, total, settingsOf(cell),
               statusName(cell.result->verdict.status), cell.result->last.outer, cell.result->last.innerIterations);
}

Setup setupOf(const Request& request, const std::stop_token& stop) {
    Setup setup = prepare(request, nullptr, stop).setup;
    printNotices(setup.description);
    return setup;
}

void printBaseline(std::size_t number, std::size_t total, const Options& baseline) {
    fmt::print(stderr, "[{}/{}] {}\n", number, total, baselineText(baseline));
}

std::string flagsOf(const Options& options) {
    std::vector<std::string> flags;
    for (const auto& [name, value] : options)
        flags.insert(name == "rule" ? flags.begin() : flags.end(), "--" + name + " " + toText(value));
    return join(flags, " ");
}

std::string flagsOf(const TunedBaselines& baselines) {
    std::string lines;
    for (const auto& [name, baseline] : baselines.named())
        lines += fmt::format("{}: {}\n", name, flagsOf(baseline.options));
    return lines;
}

std::vector<std::string> namesOfTunedOptions() {
    std::vector<std::string> names;
    for (const TunedOption& option : tunedOptions()) names.push_back(option.name);
    return names;
}

std::map<std::string, CLI::Option*> declareLists(CLI::App& command) {
    std::map<std::string, CLI::Option*> lists;
    for (const std::string& name : namesOfTunedOptions())
        lists[name] = command.add_option("--" + name)
                          ->description("The values of " + (name == "eps" ? "ε" : name))
                          ->type_name("LIST");
    return lists;
}

class SweepCommand {
public:
    explicit SweepCommand(CLI::App& command)
        : arguments_(command, namesOfTunedOptions()),
          lists_(declareLists(command)),
          seeds_(command.add_option("--seeds", "The seeds")->type_name("LIST")),
          csv_(command, "--csv", "Write the table here, and not to standard output"),
          save_(command, "--save", "Save the sweep as a study, for the window"),
          printJobs_(command.add_flag("--print-jobs")
                         ->description("Run nothing; print one independent command for each cell")),
          folder_(
              command.add_option("--jobs-dir", "The folder, made if need be, in which those commands save [sweep]")
                  ->type_name("DIR")),
          gather_(command
                      .add_option("--gather",
                                  "Run nothing; make the table from these studies, folders or lists of jobs")
                      ->type_name("PATH")
                      ->expected(1, -1)
                      ->allow_extra_args()
                      ->excludes(printJobs_)) {}

    int operator()(const std::stop_token& stop) const {
        checkWritable({csv_, save_});
        Sweep sweep = gather_->count() > 0 ? gathered(stop) : planned(stop);
        if (printJobs_->count() > 0) return printJobs(sweep);
        if (gather_->count() == 0)
            runSweep(
                sweep, [&](std::size_t index) { printCell(sweep.cells[index], index + 1, sweep.cells.size()); },
                stop);

        std::vector<std::function<void()>> writes;
        if (save_) writes.emplace_back([&] { saveStudy({{}, 0, {sweep}}, save_.path()); });
        writes.emplace_back(
            [&] { csv_ ? writeOutput(csv_.path(), sweepCsv(sweep)) : fmt::print("{}", sweepCsv(sweep)); });
        writeAll(writes);
        throwIfCancelled(stop);
        return 0;
    }

private:
    Sweep gathered(const std::stop_token& stop) const {
        if (!arguments_.problem().empty() || arguments_.anyOption() || seeds_->count() > 0 ||
            std::ranges::any_of(lists_, [](const auto& list) { return list.second->count() > 0; })) {
            throw InputError("--gather takes the problem and its options from the studies; leave them out");
        }
        Gathered found = gatherSweep(gather_->results(), stop);
        std::ranges::move(inputFiles(found.sweep.base.request), std::back_inserter(found.files));
        checkOutputs({csv_, save_}, found.files);
        if (const std::string missing = missingJobs(found.sweep.cells); !missing.empty())
            fmt::print(stderr, "{}\n", missing);
        return std::move(found.sweep);
    }

    Sweep planned(const std::stop_token& stop) const {
        const Request request = arguments_.request();
        checkOutputs({csv_, save_}, inputFiles(request));
        const auto listOf = [&](const CLI::Option* option, const std::string& name) {
            return option->count() > 0 ? parseSweepList(name, option->results().front()) : Vector();
        };
        std::vector<SweepAxis> given;
        for (const auto& [name, option] : lists_) {
            if (option->count() > 0) given.push_back({name, listOf(option, name)});
        }
        if (given.empty())
            throw InputError("a sweep needs a LIST for at least one of --" + join(namesOfTunedOptions(), ", --"));
        Setup setup = setupOf(request, stop);
        checkOutputs({csv_, save_}, inputFiles(setup));
        const std::vector<SweepAxis> axes = withRulesOwn(given, setup);
        return planSweep(std::move(setup), axes, listOf(seeds_, "seeds"));
    }

    /// The rule's own options come first, each with its one value if it has no list.
    static std::vector<SweepAxis> withRulesOwn(const std::vector<SweepAxis>& given, const Setup& setup) {
        const std::string rule = setup.inForce.text("rule");
        std::vector<SweepAxis> axes;
        for (const std::string& name : sweptOptions(rule)) axes.push_back({name, {setup.inForce.real(name)}});
        for (const SweepAxis& axis : given) {
            const auto own = std::ranges::find(axes, axis.name, &SweepAxis::name);
            (own == axes.end() ? axes.emplace_back() : *own) = axis;
            if (const std::string notice = idleOptionNotice(rule, axis.name); !notice.empty())
                fmt::print(stderr, "Notice: {}\n", notice);
        }
        return axes;
    }

    int printJobs(const Sweep& sweep) const {
        const std::string folder = folder_->count() > 0 ? folder_->results().front() : "sweep";
        std::error_code failure;
        std::filesystem::create_directories(folder, failure);
        if (failure) throw InputError(fmt::format("cannot make the --jobs-dir {}: {}", folder, failure.message()));
        // The jobs call this very program, which need not be on the PATH.
        for (const std::string& job : planJobs(sweep, folder, std::filesystem::read_symlink("/proc/self/exe")))
            fmt::print("{}\n", job);
        return 0;
    }

    ProblemArguments arguments_;
    std::map<std::string, CLI::Option*> lists_;
    CLI::Option* seeds_;
    OutputFile csv_;
    OutputFile save_;
    CLI::Option* printJobs_;
    CLI::Option* folder_;
    CLI::Option* gather_;
};

}  // namespace

Action declareSweep(CLI::App& command) {
    return SweepCommand(command);
}

Action declareTune(CLI::App& command) {
    const ProblemArguments arguments(command);
    const CLI::Option* json = command.add_flag("--json")->description("Print one JSON object");
    const CLI::Option* baselines =
        command.add_flag("--baselines")
            ->description("Also find the best tolerances of fixtol and vartol; under those rules, only them");
    return [=](const std::stop_token& stop) {
        const Setup setup = setupOf(arguments.request(), stop);
        if (baselines->count() > 0 && ruleKind(setup.inForce.text("rule")).tuned.empty()) {
            const TunedBaselines found = tuneBaselines(setup, printBaseline, stop);
            fmt::print("{}\n", json->count() > 0 ? baselinesJson(found, setup)
                                                 : flagsOf(found) + found.verdictOn(std::nullopt));
            return found.best() ? 0 : exitNoOptimum;
        }
        // The grid may grow, which moves the cells that are done.
        std::set<std::string> printed;
        const auto progress = [&](const Sweep& search) {
            for (const SweepCell& cell : search.cells) {
                if (cell.result && printed.insert(settingsOf(cell)).second)
                    printCell(cell, printed.size(), search.cells.size());
            }
        };
        Tuning tuning = tune(setup, progress, stop);
        if (baselines->count() > 0) addBaselines(tuning, printBaseline, stop);
        if (json->count() > 0) {
            fmt::print("{}\n", tuningJson(tuning));
        } else {
            const Advice& advice = *tuning.search.advice;
            fmt::print("{}\n{}{}\n", flagsOf(advice.values), tuning.baselines ? flagsOf(*tuning.baselines) : "",
                       advice.message);
        }
        return 0;
    };
}

Action declareReproduce(CLI::App& command) {
    const CLI::Option* family = command.add_option("FAMILY", "Which of the paper's experiments")
                                    ->required()
                                    ->check(CLI::IsMember(reproductionNames()));
    const CLI::Option* full =
        command.add_flag("--full")->description("The paper's sizes and ten seeds; this takes hours");
    const CLI::Option* baselines =
        command.add_flag("--baselines")->description("Add the best fixtol and the best vartol for each problem");
    const OutputFile csv(command, "--csv", "Also write a row for each entry");
    return [=](const std::stop_token& stop) {
        checkWritable({csv});
        std::vector<Experiment> experiments =
            planReproduction(family->as<std::string>(), full->count() > 0, baselines->count() > 0);
        for (std::size_t k = 0; k < experiments.size() && !stop.stop_requested(); ++k) {
            Experiment& experiment = experiments[k];
            fmt::print(stderr, "[{}/{}] {}, {}, {}\n", k + 1, experiments.size(), experiment.row, experiment.table,
                       experiment.column);
            runExperiment(experiment, stop);
        }
        std::vector<std::function<void()>> writes;
        if (csv) writes.emplace_back([&] { writeOutput(csv.path(), reproductionCsv(experiments)); });
        writes.emplace_back([&] { fmt::print("{}", reproductionTables(experiments)); });
        writeAll(writes);
        throwIfCancelled(stop);
        return 0;
    };
}

}  // namespace ipmscope
