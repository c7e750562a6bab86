#include "core/study/sweeps/gathering.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "core/io/file.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/study/jobs/job_store.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/study/sweeps/sweep_jobs.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// Apart from notices, which name the files.
bool haveSameContent(const Dataset& a, const Dataset& b) {
    auto texts = std::pair(a.texts, b.texts);
    texts.first.erase("notices");
    texts.second.erase("notices");
    // NaN marks a missing number, and does not equal itself.
    const auto sameArray = [](const auto& x, const auto& y) {
        return x.first == y.first && x.second.shape == y.second.shape &&
               std::ranges::equal(std::as_bytes(std::span(x.second.values)),
                                  std::as_bytes(std::span(y.second.values)));
    };
    return texts.first == texts.second && a.sparse == b.sparse && std::ranges::equal(a.arrays, b.arrays, sameArray);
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
        if (std::filesystem::is_directory(path, ignored)) {
            if (const auto plan = planIn(path, SweepPlan::ending, "sweeps")) takePlan(SweepPlan::read(*plan));
            for (const std::string& study : filesIn(path, ".h5")) studies_.insert(study);
        } else if (path.ends_with(SweepPlan::ending)) {
            takePlan(SweepPlan::read(path));
        } else {
            files_.push_back(path);
            studies_.insert(path);
        }
    }

    Gathered gather(const std::string& source, const std::stop_token& stop) {
        for (const std::string& path : studies_) {
            throwIfCancelled(stop);
            takeStudy(path);
        }
        if (!sweep_ && planned_.empty()) throw InputError("there are no .h5 studies with runs in " + source);
        if (!sweep_) {
            const auto missing = std::ranges::count(planned_, std::optional<Summary>(), &SweepCell::result);
            throw InputError(
                fmt::format("nothing to gather from {}: {} of {} jobs are missing, and no other has "
                            "come as far as its first iteration",
                            source, missing, planned_.size()));
        }
        const bool hasPlan = !planned_.empty();
        // A saved run comes before the stored result, which only it can check against the other runs.
        std::ranges::move(planned_, std::back_inserter(jobs_));
        sweep_->names = variedOptions();
        for (const SweepCell& cell : jobs_) add(cell);
        if (!hasPlan) completeGrid();
        sweep_->cells.clear();
        for (const auto& [place, cell] : cells_) sweep_->cells.push_back(cell);
        return {std::move(*sweep_), files_, notices_};
    }

private:
    using Place = std::pair<std::optional<int>, std::vector<Value>>;

    void takePlan(const SweepPlan& plan) {
        files_.push_back(plan.path);
        JobStore store = JobStore::around(plan.path);
        for (std::size_t job = 0; job < plan.cells.size(); ++job) {
            SweepCell& cell = planned_.emplace_back(plan.cells[job]);
            if (const auto result = plan.files[job].empty() ? std::nullopt : store.find(plan.files[job]))
                cell.take(*result);
            if (const auto names = namesOf(cell.values); !std::ranges::all_of(names, isTunedOption))
                listed_ = names;
            if (FileStamp(plan.studyOf(cell)).isThere) studies_.insert(plan.studyOf(cell));
        }
        std::ranges::move(store.compareOrigins(), std::back_inserter(notices_));
        std::ranges::move(store.inputs(), std::back_inserter(files_));
    }

    /// Defaults that follow from the data differ from seed to seed, so only what somebody chose is compared.
    void requireSameSweep(const Setup& other) {
        const Setup& first = sweep_->base;
        const std::string conclusion = " from that of the other studies, so they are not one sweep";
        if (first.request.family != other.request.family) throw InputError("its problem differs" + conclusion);
        for (const auto& [name, value] : first.request.with(other.request.options).options) {
            if (!variesAmongJobs(name) && std::ranges::count(listed_, name) == 0 &&
                first.inForce.texts(name) != other.inForce.texts(name))
                throw InputError(fmt::format("its --{} differs{}", name, conclusion));
        }
        const auto earlier = std::ranges::find_if(readings_, [&](const Setup& each) {
            return listed_.empty() || shareData(each.request, other.request);
        });
        if (earlier == readings_.end()) return readings_.push_back(other);
        if (!haveSameContent(*earlier->data, *other.data))
            throw InputError("the content of its input differs" + conclusion);
    }

    void takeStudy(const std::string& path) {
        files_.push_back(path);
        for (const KeptRun& kept : loadStudy(path).runs) {
            // It ended before its problem was set up.
            if (kept.run.outers.empty()) continue;
            const Setup& setup = kept.run.setup;
            if (!sweep_) sweep_ = Sweep{setup};
            namingFile(path, [&] { requireSameSweep(setup); });
            SweepCell& job = jobs_.emplace_back(SweepCell{{}, seedOf(setup)});
            if (kept.run.ranToItsEnd()) job.take(cellResult(*kept.run.summary, setup, kept.run.lastQuality()));
            for (const TunedOption& option : tunedOptions())
                job.values.set(option.name, setup.inForce.at(option.name));
            for (const std::string& name : listed_) {
                // As it was chosen, which may be a word such as "auto". A flag that is off is on no command line.
                job.values.set(name,
                               (setup.request.options.has(name) ? setup.request.options : setup.inForce).at(name));
            }
        }
    }

    /// Those of the plan; or else the rule's own, and any other in which the jobs differ.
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

    /// Checked, since a plan may have been edited.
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

    /// Without a plan, a hole in the grid is the only sign of a missing job.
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
    std::vector<std::string> notices_;
    std::vector<SweepCell> planned_;
    /// The first run for each way of reading the files.
    std::vector<Setup> readings_;
    /// The options of a plan that varies more than a rule's own.
    std::vector<std::string> listed_;
    std::optional<Sweep> sweep_;
    /// As the plans and the studies have them, with repeats.
    std::vector<SweepCell> jobs_;
    std::map<Place, SweepCell> cells_;
};

}  // namespace

Gathered gatherSweep(const std::vector<std::string>& paths, const std::stop_token& stop) {
    Gatherer gatherer;
    for (const std::string& path : paths) gatherer.take(path);
    return gatherer.gather(join(paths, ", "), stop);
}

}  // namespace ipmscope
