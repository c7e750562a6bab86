#include <fmt/format.h>

#include "app/cli/commands.hpp"
#include "app/cli/job_arguments.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/study/requests/idle_options.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/study/sweeps/gathering.hpp"
#include "core/study/sweeps/sweep_jobs.hpp"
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

/// Unless an axis may give them an effect, as a choice of rule does.
void printIdleAxes(const Setup& setup, const std::vector<SweepAxis>& axes) {
    const auto mayWakeOthers = [&](const SweepAxis& axis) {
        return !isTunedOption(axis.name) && whyIdle(setup, axis.name).empty() &&
               (setup.request.parameter(axis.name).kind != Parameter::Kind::Real || axis.name == "noise");
    };
    if (std::ranges::any_of(axes, mayWakeOthers)) return;
    Setup fixed = setup;
    for (const SweepAxis& axis : axes) {
        printNotice(whyIdle(setup, axis.name));
        fixed.request.options.erase(axis.name);
    }
    printIdleOptions(fixed);
}

TableOutputs::Table tableOf(SweepJobs& jobs) {
    return {jobs, [&] { return Study{{}, 0, {jobs.sweep}}; }, [&] { return sweepCsv(jobs.sweep); }};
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
          timeLimit_(command, "For each run, with its set-up"),
          outputs_(command, "Save the sweep as a study, for the window"),
          jobs_(command, "run", "sweep") {
        jobs_.gatherOption()
            .description("Solve nothing; make the table from these studies, folders or plans")
            ->expected(1, -1)
            ->allow_extra_args();
    }

    int operator()(const std::stop_token& stop) const {
        checkWritable(outputs_.files());
        if (!jobs_.toGather().empty()) return gather(stop);
        const double timeLimit = timeLimit_.seconds();
        SweepJobs jobs(planned(stop));
        jobs.sweep.timeLimit = timeLimit;
        checkOutputs(outputs_.files(), inputFiles(jobs.sweep));
        return outputs_.make(jobs_, tableOf(jobs), stop);
    }

private:
    int gather(const std::stop_token& stop) const {
        if (!arguments_.problem().empty() || arguments_.anyOption() || seeds_->count() > 0 || timeLimit_ ||
            !givenLists().empty()) {
            throw InputError("--gather takes the problem and its options from the studies; leave them out");
        }
        Gathered found = gatherSweep(jobs_.toGather(), stop);
        std::ranges::move(inputFiles(found.sweep), std::back_inserter(found.files));
        SweepJobs jobs(std::move(found.sweep));
        return outputs_.deliverGathered(tableOf(jobs), found.files, found.notices);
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
        checkOutputs(outputs_.files(), inputFiles(request));
        Setup setup = baseOf(request, axes, stop);
        printNotices(setup.description);
        printIdleAxes(setup, axes);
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

    ProblemArguments arguments_;
    std::map<std::string, CLI::Option*> lists_;
    CLI::Option* vary_;
    CLI::Option* seeds_;
    TimeLimit timeLimit_;
    TableOutputs outputs_;
    JobArguments jobs_;
};

}  // namespace

Action declareSweep(CLI::App& command) {
    return SweepCommand(command);
}

}  // namespace ipmscope
