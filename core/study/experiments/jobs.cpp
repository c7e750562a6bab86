#include "core/study/experiments/jobs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "core/io/file.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/study/experiments/job_list.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// Defaults that follow from the data differ from seed to seed, so only what somebody chose is compared.
void requireSameSweep(const Setup& first, const Setup& other, const std::vector<std::string>& listed) {
    const std::string conclusion = " from that of the other studies, so they are not one sweep";
    if (first.request.family != other.request.family) throw InputError("its problem differs" + conclusion);
    for (const auto& [name, value] : first.request.with(other.request.options).options) {
        if (!variesAmongJobs(name) && std::ranges::count(listed, name) == 0 &&
            first.inForce.texts(name) != other.inForce.texts(name))
            throw InputError(fmt::format("its --{} differs{}", name, conclusion));
    }
    if ((listed.empty() || shareData(first.request, other.request)) &&
        fingerprintOf(*first.data) != fingerprintOf(*other.data))
        throw InputError("the content of its input differs" + conclusion);
}

std::vector<std::string> namesOf(const Options& options) {
    std::vector<std::string> names;
    for (const auto& [name, value] : options) names.push_back(name);
    return names;
}

class Gatherer {
public:
    void take(const std::string& path) {
        std::error_code ignored;
        if (std::filesystem::is_directory(path, ignored)) return takeFolder(path);
        files_.push_back(path);
        if (JobList::isNamedLikeOne(path)) return takeList(JobList::read(path));
        studies_.insert(path);
    }

    Gathered gather(const std::string& source, const std::stop_token& stop) {
        for (const std::string& path : studies_) {
            throwIfCancelled(stop);
            takeStudy(path);
        }
        if (!sweep_) {
            throw InputError(jobs_.empty() ? "there are no .h5 studies with runs in " + source
                                           : "nothing to gather from " + source + ". " + missingJobs(jobs_));
        }
        sweep_->names = variedOptions();
        for (const SweepCell& cell : jobs_) add(cell);
        if (!hasList_) completeGrid();
        sweep_->cells.clear();
        for (const auto& [place, cell] : cells_) sweep_->cells.push_back(cell);
        return {std::move(*sweep_), files_};
    }

private:
    using Place = std::pair<std::optional<int>, std::vector<Value>>;

    void takeFolder(const std::string& folder) {
        const std::vector<JobList> lists = JobList::allIn(folder);
        if (lists.size() > 1) {
            std::string choices;
            for (const JobList& list : lists) choices += fmt::format("\n  {}  ({})", list.path, list.command);
            throw InputError(
                fmt::format("{} holds {} sweeps that differ in their problem or its options; gather "
                            "one by its list of jobs:{}",
                            folder, lists.size(), choices));
        }
        for (const JobList& list : lists) takeList(list);
        for (const std::string& path : filesIn(folder, ".h5")) studies_.insert(path);
    }

    void takeList(const JobList& list) {
        hasList_ = true;
        files_.push_back(list.path);
        for (const SweepCell& cell : list.cells) {
            jobs_.push_back(cell);
            if (const auto names = namesOf(cell.values); !std::ranges::all_of(names, isTunedOption))
                listed_ = names;
            if (FileStamp(list.studyOf(cell)).isThere) studies_.insert(list.studyOf(cell));
        }
    }

    void takeStudy(const std::string& path) {
        for (const KeptRun& kept : loadStudy(path).runs) {
            const Setup& setup = kept.run.setup;
            if (!sweep_) sweep_ = Sweep{setup};
            namingFile(path, [&] { requireSameSweep(sweep_->base, setup, listed_); });
            const bool hasEnded = kept.run.ranToItsEnd();
            SweepCell& job =
                jobs_.emplace_back(SweepCell{{}, seedOf(setup), hasEnded ? kept.run.summary : std::nullopt});
            job.noteRun(setup, kept.run.lastQuality());
            for (const TunedOption& option : tunedOptions())
                job.values.set(option.name, setup.inForce.at(option.name));
            for (const std::string& name : listed_) {
                // As it was chosen, which may be a word such as "auto". A flag that is off is on no command line.
                job.values.set(name,
                               (setup.request.options.has(name) ? setup.request.options : setup.inForce).at(name));
            }
            files_.push_back(path);
        }
    }

    /// Those of the list; or else the rule's own, and any other in which the jobs differ.
    std::vector<std::string> variedOptions() const {
        if (!listed_.empty()) return listed_;
        std::vector<std::string> names = sweptOptions(ruleSettingsOf(sweep_->base.inForce));
        for (const TunedOption& option : tunedOptions()) {
            const auto differs = [&](const SweepCell& job) {
                return valueOf(option.name, job) != sweep_->base.inForce.at(option.name);
            };
            if (std::ranges::count(names, option.name) == 0 && std::ranges::any_of(jobs_, differs))
                names.push_back(option.name);
        }
        return names;
    }

    /// Checked, since a list may have been edited.
    Value valueOf(const std::string& name, const SweepCell& job) const {
        return sweep_->base.request.parameter(name).parse(toText(sweep_->valueOf(name, job)));
    }

    void add(const SweepCell& job) {
        SweepCell cell = job;
        cell.values = {};
        std::vector<Value> place;
        for (const std::string& name : sweep_->names) cell.values.set(name, place.emplace_back(valueOf(name, job)));
        SweepCell& kept = cells_.try_emplace({cell.seed, place}, cell).first->second;
        if (!kept.result && cell.result) kept = cell;
    }

    /// Without a list, a hole in the grid is the only sign of a missing job.
    void completeGrid() {
        sweep_->cells = jobs_;
        std::set<std::optional<int>> seeds;
        for (const SweepCell& job : jobs_) seeds.insert(job.seed);
        for (const SweepCell& cell : planSweep(sweep_->base, sweep_->axes()).cells) {
            for (const std::optional<int>& seed : seeds) add({cell.values, seed});
        }
    }

    std::set<std::string> studies_;
    std::vector<std::string> files_;
    bool hasList_ = false;
    /// The options of a list that varies more than a rule's own.
    std::vector<std::string> listed_;
    std::optional<Sweep> sweep_;
    /// As the lists and the studies have them, with repeats.
    std::vector<SweepCell> jobs_;
    std::map<Place, SweepCell> cells_;
};

}  // namespace

std::vector<std::string> planJobs(const Sweep& sweep, const std::string& folder, const std::string& program) {
    JobList list = JobList::of(sweep, folder);
    std::vector<std::string> jobs;
    for (const SweepCell& cell : sweep.cells) {
        if (std::ranges::count(list.cells, cell) == 0) list.cells.push_back(cell);
        Request request = sweep.requestOf(cell);
        // The jobs run side by side.
        request.options.setDefault("threads", 1);
        jobs.push_back(fmt::format("{} --save={}", commandLine(request, program), shellWord(list.studyOf(cell))));
    }
    list.write();
    return jobs;
}

Gathered gatherSweep(const std::vector<std::string>& paths, const std::stop_token& stop) {
    Gatherer gatherer;
    for (const std::string& path : paths) gatherer.take(path);
    return gatherer.gather(join(paths, ", "), stop);
}

std::string missingJobs(const std::vector<SweepCell>& cells) {
    std::string lines;
    int count = 0;
    for (const SweepCell& cell : cells) {
        if (cell.result) continue;
        ++count;
        lines += "\n  missing: " + settingsOf(cell);
    }
    return count == 0
               ? ""
               : fmt::format("{} of {} jobs {} missing:{}", count, cells.size(), count == 1 ? "is" : "are", lines);
}

}  // namespace ipmscope
