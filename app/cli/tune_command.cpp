#include <fmt/format.h>

#include "app/cli/bench_command.hpp"
#include "app/cli/commands.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/study/benches/bench_report.hpp"
#include "core/study/benches/problem_set.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/study/tuning/tuning.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

void printBaseline(std::size_t number, std::size_t total, const Options& baseline) {
    fmt::print(stderr, "[{}/{}] {}\n", number, total, baselineText(baseline));
}

TuningProgress progressPrinter() {
    const auto printCell = [](const Sweep& grid, std::size_t index) {
        const SweepCell& cell = grid.cells[index];
        printJob(grid.cellsDone(), grid.cells.size(), settingsOf(cell), statusName(cell.result->verdict.status),
                 *cell.result);
    };
    return {printCell, [](const std::string& trial) { fmt::print(stderr, "{}\n", trial); }};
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
                         ->description("Also find the best tolerances of fixtol and vartol; if --rule is one of "
                                       "these two, find nothing else")),
          set_(command),
          save_(command, "--save", "Save the search's grid, or a set's held-out runs, as a study") {}

    int operator()(const std::stop_token& stop) const {
        checkWritable({save_});
        if (arguments_.problems().size() > 1 || isProblemSet(arguments_.problem())) return tuneSet(stop);
        if (set_.isGiven()) throw InputError("--time-limit and --optima are for a set of problems");
        const Setup setup = prepare(arguments_.request(), nullptr, stop).setup;
        printNotices(setup.description);
        printIdleOptions(setup);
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
        Tuning tuning = tune(setup, progressPrinter(), stop);
        if (baselines_->count() > 0) addBaselines(tuning, printBaseline, stop);
        return deliver(tuning, {{}, 0, {*tuning.grid}},
                       fmt::format("{}\n{}{}", flagsOf(tuning.advice.values),
                                   tuning.baselines ? flagsOf(*tuning.baselines) : "", tuning.advice.message));
    }

    int tuneSet(const std::stop_token& stop) const {
        std::vector<FileStamp> read;
        const ReadLog log(read);
        const Tuning tuning =
            tune(set_.plan(arguments_, {}, {{"given"}}, baselines_->count() > 0, {save_}), progressPrinter(), stop);
        checkOutputs({save_}, pathsOf(read));
        return deliver(tuning, {.runs = {}, .benches = {*tuning.heldOut}},
                       fmt::format("{}\n{}\n\n{}", tuning.holds() ? flagsOf(tuning.candidate) : "",
                                   tuning.advice.message, trim(summaryText(*tuning.heldOut))));
    }

    int deliver(const Tuning& tuning, const Study& study, const std::string& report) const {
        const auto save = [&] {
            if (save_) saveStudy(study, save_.path());
        };
        writeAll({save, [&] { fmt::print("{}\n", json_->count() > 0 ? tuningJson(tuning) : report); }});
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
