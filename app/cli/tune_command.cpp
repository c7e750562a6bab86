#include <fmt/core.h>

#include <set>

#include "app/cli/bench_command.hpp"
#include "app/cli/commands.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/study/benches/bench_report.hpp"
#include "core/study/benches/problem_set.hpp"
#include "core/study/benches/set_tuning.hpp"
#include "core/study/experiments/tuning.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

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

class TuneCommand {
public:
    explicit TuneCommand(CLI::App& command)
        : arguments_(command, ProblemArguments::Subject::Problems),
          json_(command.add_flag("--json")->description("Print one JSON object")),
          baselines_(command.add_flag("--baselines")
                         ->description(
                             "Also find the best tolerances of fixtol and vartol; under those rules, only them")),
          set_(command),
          save_(command, "--save", "Save the search's grid, or a set's held-out runs, as a study") {}

    int operator()(const std::stop_token& stop) const {
        checkWritable({save_});
        if (arguments_.problems().size() > 1 || isProblemSet(arguments_.problem())) return tuneSet(stop);
        if (set_.isGiven()) throw InputError("--time-limit and --optima are for a set of problems");
        const Setup setup = prepare(arguments_.request(), nullptr, stop).setup;
        printNotices(setup.description);
        checkOutputs({save_}, inputFiles(setup));
        return baselines_->count() > 0 && ruleKind(setup.inForce.text("rule")).tuned.empty()
                   ? tuneTolerances(setup, stop)
                   : tuneRule(setup, stop);
    }

private:
    int tuneTolerances(const Setup& setup, const std::stop_token& stop) const {
        if (save_) throw InputError("--save keeps the search of a rule's options, and this rule has none");
        const TunedBaselines found = tuneBaselines(setup, printBaseline, stop);
        fmt::print("{}\n", json_->count() > 0 ? baselinesJson(found, setup)
                                              : flagsOf(found) + found.verdictOn(std::nullopt));
        return found.best() ? 0 : exitNoOptimum;
    }

    int tuneRule(const Setup& setup, const std::stop_token& stop) const {
        // The grid may grow, which moves the cells that are done.
        std::set<std::string> printed;
        const auto progress = [&](const Sweep& search) {
            for (const SweepCell& cell : search.cells) {
                if (cell.result && printed.insert(settingsOf(cell)).second)
                    printCell(cell, printed.size(), search.cells.size());
            }
        };
        Tuning tuning = tune(setup, progress, stop);
        if (baselines_->count() > 0) addBaselines(tuning, printBaseline, stop);
        const Advice& advice = *tuning.search.advice;
        return deliver({{}, 0, {tuning.search}},
                       json_->count() > 0
                           ? tuningJson(tuning)
                           : fmt::format("{}\n{}{}", flagsOf(advice.values),
                                         tuning.baselines ? flagsOf(*tuning.baselines) : "", advice.message));
    }

    int tuneSet(const std::stop_token& stop) const {
        const Bench plan = set_.plan(arguments_, {}, {{"given"}}, baselines_->count() > 0, {save_});
        const SetTuning tuning = tuneOverSet(
            plan, [](const std::string& trial) { fmt::print(stderr, "{}\n", trial); }, stop);
        return deliver({.runs = {}, .benches = {tuning.evidence}},
                       json_->count() > 0
                           ? setTuningJson(tuning)
                           : fmt::format("{}\n{}\n\n{}", flagsOf(tuning.advised), tuning.evidence.advice,
                                         trim(summaryText(tuning.evidence))));
    }

    int deliver(const Study& study, const std::string& report) const {
        std::vector<std::function<void()>> writes;
        if (save_) writes.emplace_back([&] { saveStudy(study, save_.path()); });
        writes.emplace_back([&] { fmt::print("{}\n", report); });
        writeAll(writes);
        return 0;
    }

    ProblemArguments arguments_;
    CLI::Option* json_;
    CLI::Option* baselines_;
    SetArguments set_;
    OutputFile save_;
};

}  // namespace

Action declareTune(CLI::App& command) {
    return TuneCommand(command);
}

}  // namespace ipmscope
