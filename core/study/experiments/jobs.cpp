#include "core/study/experiments/jobs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "core/io/file.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/study/experiments/job_list.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// Defaults that follow from the data differ from seed to seed, so only what somebody chose is compared.
void requireSameSweep(const Setup& first, const Setup& other) {
    const std::string conclusion = " from that of the other studies, so they are not one sweep";
    if (first.request.family != other.request.family) throw InputError("its problem differs" + conclusion);
    for (const auto& [name, value] : first.request.with(other.request.options).options) {
        if (!variesAmongJobs(name) && first.inForce.texts(name) != other.inForce.texts(name))
            throw InputError(fmt::format("its --{} differs{}", name, conclusion));
    }
    if (fingerprintOf(*first.data) != fingerprintOf(*other.data))
        throw InputError("the content of its input differs" + conclusion);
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
    using Place = std::pair<std::optional<int>, Vector>;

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
            if (FileStamp(list.studyOf(cell)).isThere) studies_.insert(list.studyOf(cell));
        }
    }

    void takeStudy(const std::string& path) {
        for (const KeptRun& kept : loadStudy(path).runs) {
            const Setup& setup = kept.run.setup;
            if (!sweep_) sweep_ = Sweep{setup};
            namingFile(path, [&] { requireSameSweep(sweep_->base, setup); });
            const bool hasEnded = kept.run.summary->verdict.status != Status::Cancelled;
            SweepCell& job =
                jobs_.emplace_back(SweepCell{{}, seedOf(setup), hasEnded ? kept.run.summary : std::nullopt});
            for (const TunedOption& option : tunedOptions())
                job.values.set(option.name, setup.inForce.at(option.name));
            files_.push_back(path);
        }
    }

    /// The rule's own, and any other in which the jobs differ.
    std::vector<std::string> variedOptions() const {
        std::vector<std::string> names = sweptOptions(sweep_->base.inForce.text("rule"));
        for (const TunedOption& option : tunedOptions()) {
            const auto differs = [&](const SweepCell& job) {
                return sweep_->valueOf(option.name, job.values) != sweep_->base.inForce.real(option.name);
            };
            if (std::ranges::count(names, option.name) == 0 && std::ranges::any_of(jobs_, differs))
                names.push_back(option.name);
        }
        return names;
    }

    void add(const SweepCell& job) {
        SweepCell cell{{}, job.seed, job.result};
        Vector place;
        for (const std::string& name : sweep_->names) {
            place.push_back(sweep_->valueOf(name, job.values));
            cell.values.set(name, optionValue(name, place.back()));
        }
        SweepCell& kept = cells_.try_emplace({cell.seed, place}, cell).first->second;
        if (!kept.result) kept.result = cell.result;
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
    std::optional<Sweep> sweep_;
    /// As the lists and the studies have them, with repeats.
    std::vector<SweepCell> jobs_;
    std::map<Place, SweepCell> cells_;
};

}  // namespace

std::vector<std::string> planJobs(const Sweep& sweep, const std::string& folder, const std::string& program) {
    JobList list = JobList::of(sweep.base, folder);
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
