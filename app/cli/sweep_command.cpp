#include <fmt/core.h>

#include <filesystem>

#include "app/cli/commands.hpp"
#include "core/io/file.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/study/experiments/jobs.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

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
        : arguments_(command, ProblemArguments::Subject::Problem, namesOfTunedOptions()),
          lists_(declareLists(command)),
          vary_(command
                    .add_option(
                        "--vary",
                        "Any option and its values, separated by commas, or by semicolons if they have commas")
                    ->type_name("NAME=LIST")
                    ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)),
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
            !givenLists().empty()) {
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
        requireProblem(request);
        Vector seeds = seeds_->count() > 0 ? parseSeeds(seeds_->results().front()) : Vector();
        std::vector<SweepAxis> axes;
        for (const auto& [name, list] : givenLists()) {
            if (name != "seed") {
                axes.push_back({name, parseSweepList(request.parameter(name), list)});
            } else if (!std::exchange(seeds, parseSeeds(list)).empty()) {
                throw InputError("the seed is varied twice", "seeds");
            }
        }
        if (axes.empty() && seeds.empty())
            throw InputError("a sweep needs --vary NAME=LIST, or a LIST for one of --" +
                             join(namesOfTunedOptions(), ", --"));
        checkOutputs({csv_, save_}, inputFiles(request));
        for (const auto& [name, values] : axes) {
            for (const Value& value : values)
                checkOutputs({csv_, save_}, inputFiles(request.with({{name, value}})));
        }
        Setup setup = baseOf(request, axes, stop);
        printNotices(setup.description);
        checkOutputs({csv_, save_}, inputFiles(setup));
        const SolverSettings settings = ruleSettingsOf(setup.inForce);
        const auto varies = [&](const char* name) { return std::ranges::count(axes, name, &SweepAxis::name) > 0; };
        for (const SweepAxis& axis : axes) {
            const std::string notice = idleOptionNotice(settings, axis.name);
            if (!notice.empty() && !varies("rule") && !varies("preset") && !varies("stop-when"))
                fmt::print(stderr, "Notice: {}\n", notice);
        }
        // Any other option may change the defaults of the rule's own.
        if (std::ranges::all_of(axes, isTunedOption, &SweepAxis::name)) axes = withRulesOwn(axes, setup);
        return planSweep(std::move(setup), axes, seeds);
    }

    std::vector<std::pair<std::string, std::string>> givenLists() const {
        std::vector<std::pair<std::string, std::string>> lists;
        for (const auto& [name, option] : lists_) {
            if (option->count() > 0) lists.emplace_back(name, option->results().front());
        }
        for (const std::string& text : vary_->results()) {
            const std::size_t equals = text.find('=');
            if (equals == std::string::npos)
                throw InputError("--vary is " + inQuotes(text) + ", but must read NAME=LIST, as in level=32,64");
            // A column of the table has '_' for '-'.
            std::string name(trim(text.substr(0, equals)));
            std::ranges::replace(name, '_', '-');
            name.erase(0, name.find_first_not_of('-'));
            lists.emplace_back(name, text.substr(equals + 1));
        }
        return lists;
    }

    /// With the first value of each other option, which the problem may need, and which may choose the rule.
    static Setup baseOf(const Request& request, const std::vector<SweepAxis>& axes, const std::stop_token& stop) {
        Request first = request;
        for (const SweepAxis& axis : axes) {
            if (!isTunedOption(axis.name)) first.change(axis.name, axis.values.front());
        }
        try {
            return prepare(first, nullptr, stop).setup;
        } catch (const InputError&) {
            if (first == request) throw;
            return prepare(request, nullptr, stop).setup;
        }
    }

    /// The rule's own options come first, each with its one value if it has no list.
    static std::vector<SweepAxis> withRulesOwn(const std::vector<SweepAxis>& given, const Setup& setup) {
        std::vector<SweepAxis> axes;
        const std::vector<std::string> own = sweptOptions(ruleSettingsOf(setup.inForce));
        for (const std::string& name : own) {
            if (std::ranges::count(given, name, &SweepAxis::name) == 0)
                axes.push_back({name, {setup.inForce.at(name)}});
        }
        axes.insert(axes.end(), given.begin(), given.end());
        std::ranges::stable_sort(axes, {},
                                 [&](const SweepAxis& axis) { return std::ranges::find(own, axis.name); });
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
    CLI::Option* vary_;
    CLI::Option* seeds_;
    OutputFile csv_;
    OutputFile save_;
    CLI::Option* printJobs_;
    CLI::Option* folder_;
    CLI::Option* gather_;
};

}  // namespace

void printCell(const SweepCell& cell, std::size_t number, std::size_t total) {
    const auto& [verdict, last] = *cell.result;
    fmt::print(stderr, "[{}/{}] {}: {}, {}\n", number, total, settingsOf(cell), statusName(verdict.status),
               verdict.status == Status::Refused ? verdict.message
                                                 : fmt::format("{}/{}", last.outer, last.innerIterations));
}

Action declareSweep(CLI::App& command) {
    return SweepCommand(command);
}

}  // namespace ipmscope
