#include "core/study/benches/set_tuning.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/study/benches/bench_report.hpp"
#include "core/study/benches/bench_runner.hpp"
#include "core/study/experiments/tuning_grid.hpp"
#include "core/study/requests/options_json.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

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

class SetTuner {
public:
    SetTuner(const Bench& plan, const std::function<void(const std::string&)>& progress,
             const std::stop_token& stop)
        : plan_(plan),
          progress_(progress),
          stop_(stop),
          given_(*std::ranges::find(plan.settings, BenchSetting::Hindsight::None, &BenchSetting::hindsight)) {
        if (plan.problems.size() < 2) throw InputError("tuning over a set needs at least two problems");
        for (std::size_t k = 0; k < plan.problems.size(); ++k)
            (k % 2 == 0 ? tuning_.searched : heldOut_).push_back(plan.problems[k]);
    }

    SetTuning tune() {
        const Setup setup = firstSetup();
        std::vector<TuningAxis> axes = axesToTune(setup);
        reference_ = runOn(tuning_.searched, {}, "the given setting");
        Options at;
        for (const TuningAxis& axis : axes) at.set(axis.name(), setup.inForce.at(axis.name()));
        // Each option has a second turn, once the other has moved.
        for (std::size_t turn = 0; turn < 2 * axes.size() - 1; ++turn) searchAlong(axes[turn % axes.size()], at);
        confirm(at);
        for (const TuningAxis& axis : axes) {
            if (tuning_.advised != Options() && axis.isOpenEnd(at.real(axis.name())))
                tuning_.evidence.advice += axis.remarkOn(at.real(axis.name()));
        }
        return tuning_;
    }

private:
    Bench planned(const std::vector<BenchProblem>& problems, std::vector<BenchSetting> settings,
                  bool withBaselines = false) const {
        Bench bench = planBench(problems, std::move(settings), withBaselines);
        bench.timeLimit = plan_.timeLimit;
        return bench;
    }

    Setup firstSetup() const {
        const Bench bench = planned(plan_.problems, {given_});
        for (std::size_t cell = 0;; ++cell) {
            try {
                return prepare(bench.requestOf(cell), nullptr, stop_).setup;
            } catch (const InputError&) {
                if (cell + 1 == bench.cells.size()) throw;
            }
        }
    }

    Bench runOn(const std::vector<BenchProblem>& problems, const Options& values, const std::string& title) const {
        progress_(fmt::format("{} on {} problems", title, problems.size()));
        Bench bench = planned(problems, {{given_.name, given_.flags + flagsAfter(values)}});
        runBench(
            bench, [](std::size_t) {}, stop_);
        throwIfCancelled(stop_);
        return bench;
    }

    void searchAlong(TuningAxis& axis, Options& at) {
        do {
            for (const double value : axis.values()) {
                Options values = at;
                values.set(axis.name(), optionValue(axis.name(), value));
                if (std::ranges::count(tried_, values) > 0) continue;
                tried_.push_back(values);
                const double ratio =
                    ratioOf(runOn(tuning_.searched, values, equationsOf(values)), reference_, Cost::Products);
                // Or a plateau would draw the search on.
                if (ratio >= 0.99 * tuning_.onSearch) continue;
                tuning_.onSearch = ratio;
                at = tuning_.candidate = values;
            }
        } while (std::ranges::count(axis.values(), at.real(axis.name())) > 0 &&
                 axis.growBeyond(at.real(axis.name())));
    }

    void confirm(const Options& best) {
        const Bench given = runOn(heldOut_, {}, "held out: the given setting");
        const bool hasCandidate = tuning_.candidate != Options();
        const Bench tuned = hasCandidate ? runOn(heldOut_, best, "held out: " + equationsOf(best)) : given;
        tuning_.onHeldOut = ratioOf(tuned, given, Cost::Products);
        if (tuning_.onHeldOut < 1) tuning_.advised = best;

        std::vector<BenchSetting> settings{given_};
        if (hasCandidate) settings.push_back({"tuned: " + equationsOf(best), tuned.settings.front().flags});
        Bench& evidence = tuning_.evidence =
            planned(heldOut_, settings, plan_.settings.front().hindsight != BenchSetting::Hindsight::None);
        for (std::size_t problem = 0; problem < heldOut_.size(); ++problem) {
            const std::size_t last = evidence.cellOf(problem, evidence.settings.size() - 1);
            evidence.cells[last] = tuned.cells[problem];
            if (hasCandidate) evidence.cells[last - 1] = given.cells[problem];
        }
        if (evidence.cellsDone() < evidence.cells.size()) progress_("held out: the best tolerances");
        runBench(
            evidence, [](std::size_t) {}, stop_);
        throwIfCancelled(stop_);
        evidence.advice = conclusion(ratioOf(tuned, given, Cost::OuterIterations));
    }

    std::string conclusion(double outerRatio) const {
        if (tuning_.candidate == Options())
            return fmt::format("Keep the given setting: on {} problems, the search found nothing better.",
                               tuning_.searched.size());
        const std::string found =
            fmt::format("{} takes {:.0f}% fewer products on the {} problems of the search",
                        equationsOf(tuning_.candidate), 100 * (1 - tuning_.onSearch), tuning_.searched.size());
        if (tuning_.advised == Options()) {
            return fmt::format("Keep the given setting: {}, but {} the {} that were held out.", found,
                               std::isfinite(tuning_.onHeldOut) ? "does no better on" : "fails on some of",
                               heldOut_.size());
        }
        return fmt::format(
            "{}, and {:.0f}% fewer on the {} that were held out, with {:.2f} times the outer iterations.", found,
            100 * (1 - tuning_.onHeldOut), heldOut_.size(), outerRatio);
    }

    const Bench& plan_;
    const std::function<void(const std::string&)>& progress_;
    const std::stop_token& stop_;
    BenchSetting given_;
    std::vector<BenchProblem> heldOut_;
    Bench reference_;
    std::vector<Options> tried_;
    SetTuning tuning_;
};

Json jsonOfHalf(const std::vector<BenchProblem>& problems, double ratio) {
    Json names = Json::array();
    for (const BenchProblem& problem : problems) names.push_back(problem.name);
    return {{"problems", names}, {"saving", 1 - ratio}};
}

}  // namespace

SetTuning tuneOverSet(const Bench& plan, const std::function<void(const std::string&)>& progress,
                      const std::stop_token& stop) {
    return SetTuner(plan, progress, stop).tune();
}

std::string setTuningJson(const SetTuning& tuning) {
    return jsonText({{"advised", jsonOf(tuning.advised)},
                     {"message", tuning.evidence.advice},
                     {"candidate", jsonOf(tuning.candidate)},
                     {"search", jsonOfHalf(tuning.searched, tuning.onSearch)},
                     {"confirmation", jsonOfHalf(tuning.evidence.problems, tuning.onHeldOut)}});
}

}  // namespace ipmscope
