#include <fmt/format.h>

#include "app/cli/commands.hpp"
#include "app/cli/job_arguments.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/study/sweeps/gathering.hpp"
#include "core/study/sweeps/sweep_axes.hpp"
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
          timeLimit_(command, "The time limit of each run, including its set-up"),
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
        Setup setup = baseOfSweep(request, axes, stop);
        printNotices(setup.description);
        for (const std::string& notice : idleOptionNotices(setup, axes)) printNotice(notice);
        axes = withRulesOwn(axes, setup);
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
