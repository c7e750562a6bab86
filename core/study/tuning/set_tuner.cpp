#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/study/benches/bench_jobs.hpp"
#include "core/study/benches/bench_report.hpp"
#include "core/study/tuning/tuner.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

/// Over the problems that `given` solves.
double ratioOf(const Bench& tried, const Bench& given, Cost cost) {
    double sum = 0;
    double count = 0;
    for (std::size_t cell = 0; cell < given.cells.size(); ++cell) {
        if (!given.isSolved(cell)) continue;
        if (!tried.isSolved(cell) || (given.cells[cell]->summary.verdict.status == Status::Optimal &&
                                      !reachesOptimum(tried.cells[cell]->summary, given.cells[cell]->summary)))
            return infinity;
        sum +=
            std::log(costOf(tried.cells[cell]->summary.last, cost) / costOf(given.cells[cell]->summary.last, cost));
        ++count;
    }
    if (count == 0)
        throw InputError(
            "the given setting solves no problem of one half of the set, so there is nothing to compare with");
    return std::exp(sum / count);
}

const BenchSetting& givenSettingOf(const Bench& plan) {
    return *std::ranges::find(plan.settings, BenchSetting::Hindsight::None, &BenchSetting::hindsight);
}

/// Of the first problem that can be read.
Setup firstSetupOf(const Bench& plan, const std::stop_token& stop) {
    if (plan.problems.size() < 2) throw InputError("tuning over a set needs at least two problems");
    const Bench bench = planBench(plan.problems, {givenSettingOf(plan)});
    for (std::size_t cell = 0;; ++cell) {
        try {
            return prepare(bench.requestOf(cell), nullptr, stop).setup;
        } catch (const InputError&) {
            if (cell + 1 == bench.cells.size()) throw;
        }
    }
}

class SetTuner final : public Tuner {
public:
    SetTuner(const Bench& plan, const TuningProgress& progress, const std::stop_token& stop)
        : Tuner(firstSetupOf(plan, stop), progress, stop), plan_(plan), setting_(givenSettingOf(plan)) {
        tuning_.onHeldOut.emplace();
        for (std::size_t k = 0; k < plan.problems.size(); ++k) {
            (k % 2 == 0 ? searched_ : heldOut_).push_back(plan.problems[k]);
            (k % 2 == 0 ? tuning_.onSearch : *tuning_.onHeldOut).problems.push_back(plan.problems[k].name);
        }
    }

private:
    Bench finished(Bench bench) const {
        bench.timeLimit = plan_.timeLimit;
        BenchJobs jobs(std::move(bench));
        finishJobs(jobs, {}, stop_);
        return std::move(jobs.bench);
    }

    Bench runOn(const std::vector<BenchProblem>& problems, const Options& values, const std::string& title) const {
        progress_.trial(fmt::format("{} on {} problems", title, problems.size()));
        BenchSetting setting = setting_;
        setting.flags += flagsAfter(values);
        return finished(planBench(problems, {setting}));
    }

    void search() override {
        const Bench reference = runOn(searched_, {}, "the given setting");
        Options at = given_;
        // Each option has a second turn, once the other has moved.
        for (std::size_t turn = 0; turn < 2 * axes_.size() - 1; ++turn)
            searchAlong(axes_[turn % axes_.size()], reference, at);
    }

    void searchAlong(TuningAxis& axis, const Bench& reference, Options& at) {
        do {
            for (const double value : axis.values()) {
                Options values = at;
                values.set(axis.name(), optionValue(axis.name(), value));
                if (std::ranges::count(tried_, values) > 0) continue;
                tried_.push_back(values);
                const double ratio =
                    ratioOf(runOn(searched_, values, equationsOf(values)), reference, Cost::Products);
                // Or a plateau would draw the search on.
                if (ratio >= 0.99 * tuning_.onSearch.candidateWork) continue;
                tuning_.onSearch.candidateWork = ratio;
                at = tuning_.candidate = values;
            }
        } while (std::ranges::count(axis.values(), at.real(axis.name())) > 0 &&
                 axis.growBeyond(at.real(axis.name())));
    }

    void confirm() override {
        const Options& best = tuning_.candidate;
        const Bench given = runOn(heldOut_, {}, "held out: the given setting");
        const bool hasCandidate = best != Options();
        const Bench tuned = hasCandidate ? runOn(heldOut_, best, "held out: " + equationsOf(best)) : given;
        tuning_.onHeldOut->candidateWork = ratioOf(tuned, given, Cost::Products);
        outerRatio_ = ratioOf(tuned, given, Cost::OuterIterations);

        std::vector<BenchSetting> settings{setting_};
        if (hasCandidate) settings.emplace_back(tuned.settings.front()).name = "tuned: " + equationsOf(best);
        const bool withBaselines = plan_.settings.front().hindsight != BenchSetting::Hindsight::None;
        Bench both = planBench(heldOut_, settings, withBaselines);
        for (std::size_t problem = 0; problem < heldOut_.size(); ++problem) {
            const std::size_t last = both.cellOf(problem, both.settings.size() - 1);
            both.cells[last] = tuned.cells[problem];
            if (hasCandidate) both.cells[last - 1] = given.cells[problem];
        }
        if (withBaselines) progress_.trial("held out: the best tolerances");
        tuning_.heldOut = finished(std::move(both));
    }

    std::string conclusion() const override {
        if (!tuning_.onSearch.isGain())
            return fmt::format("Keep the given setting: on {} problems, the search found nothing better.",
                               searched_.size());
        const std::string found =
            fmt::format("{} takes {:.0f}% fewer products on the {} problems of the search",
                        equationsOf(tuning_.candidate), 100 * tuning_.onSearch.saving(), searched_.size());
        const TuningEvidence& evidence = *tuning_.onHeldOut;
        if (!evidence.isGain()) {
            return fmt::format("Keep the given setting: {}, but {} the {} that were held out.", found,
                               std::isfinite(evidence.candidateWork) ? "does no better on" : "fails on some of",
                               heldOut_.size());
        }
        return fmt::format(
            "{}, and {:.0f}% fewer on the {} that were held out, with {:.2f} times the outer iterations.", found,
            100 * evidence.saving(), heldOut_.size(), outerRatio_);
    }

    const Bench& plan_;
    BenchSetting setting_;
    std::vector<BenchProblem> searched_;
    std::vector<BenchProblem> heldOut_;
    std::vector<Options> tried_;
    double outerRatio_ = 1;
};

}  // namespace

Tuning tune(const Bench& plan, const TuningProgress& progress, const std::stop_token& stop) {
    return SetTuner(plan, progress, stop).tune();
}

}  // namespace ipmscope
