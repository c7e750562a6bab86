#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/study/sweeps/sweep_jobs.hpp"
#include "core/study/tuning/tuner.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

constexpr int gridSeeds = 2;

Vector seedsAfter(const Setup& setup, int skipped, int count) {
    Vector seeds;
    for (int k = 0; k < count && hasSeeds(setup); ++k)
        seeds.push_back(std::fmod(setup.inForce.real("seed") + skipped + k, 0x1p31));
    return seeds;
}

double meanWork(const Sweep& sweep, const Options& values, const Sweep& given) {
    double total = 0;
    double count = 0;
    for (const SweepCell& cell : sweep.cells) {
        if (cell.values != values) continue;
        if (!reachesOptimum(*cell.result, *std::ranges::find(given.cells, cell.seed, &SweepCell::seed)->result))
            return infinity;
        total += static_cast<double>(cell.result->last.operatorProducts);
        ++count;
    }
    return total / count;
}

/// The settings that reached the optimum, from the bottom of the broadest valley up.
std::vector<Options> ranked(const Sweep& search, const Sweep& given, const std::vector<TuningAxis>& axes) {
    std::multimap<double, Options> byScore;
    for (const SweepCell& cell : search.cells) {
        if (cell.seed != search.cells.front().seed) continue;
        const auto workAt = [&](const TuningAxis& axis, double value) {
            Options moved = cell.values;
            moved.set(axis.name(), optionValue(axis.name(), value));
            return meanWork(search, moved, given);
        };
        const double own = meanWork(search, cell.values, given);
        double inward = infinity;
        double around = 0;
        for (const TuningAxis& axis : axes) {
            const Vector& grid = axis.values();
            const double value = cell.values.real(axis.name());
            if (const auto before = axis.inwardOf(value)) inward = std::min(inward, workAt(axis, *before));
            const auto index = static_cast<std::size_t>(std::ranges::find(grid, value) - grid.begin());
            // Off the grid an index wraps round; there the cell stands in for its neighbour.
            for (const std::size_t next : {index - 1, index + 1})
                around += next < grid.size() ? std::min(workAt(axis, grid[next]), 2 * own) : own;
        }
        // Beyond the first grid a cell must gain on the one before it, or a plateau would draw the search on.
        if (own < 0.99 * inward) byScore.emplace(own + around / static_cast<double>(2 * axes.size()), cell.values);
    }
    std::vector<Options> settings(byScore.size());
    std::ranges::transform(byScore, settings.begin(), [](const auto& entry) { return entry.second; });
    return settings;
}

/// The grid of the axes, with the results of an `earlier` one.
Sweep grownSearch(const Sweep& earlier, const std::vector<TuningAxis>& axes, const Vector& seeds) {
    std::vector<SweepAxis> grid;
    for (const TuningAxis& axis : axes) {
        std::vector<Value>& values = grid.emplace_back(SweepAxis{axis.name(), {}}).values;
        for (const double value : axis.values()) values.push_back(optionValue(axis.name(), value));
    }
    Sweep search = planSweep(earlier.base, grid, seeds);
    const auto place = [](const SweepCell& cell) { return std::tie(cell.seed, cell.values); };
    for (const SweepCell& done : earlier.cells) *std::ranges::find(search.cells, place(done), place) = done;
    return search;
}

class SeedTuner final : public Tuner {
public:
    SeedTuner(const Setup& setup, const TuningProgress& progress, const std::stop_token& stop)
        : Tuner(setup, progress, stop), setup_(setup) {}

private:
    Sweep runSetting(const Options& values, const Vector& seeds) const {
        std::vector<SweepAxis> axes;
        for (const auto& [name, value] : values) axes.push_back({name, {value}});
        SweepJobs jobs(planSweep(setup_, axes, seeds));
        finishJobs(jobs, {}, stop_);
        return std::move(jobs.sweep);
    }

    TuningEvidence evidenceOf(const Sweep& tried, const Sweep& given, const Vector& seeds) const {
        TuningEvidence evidence{{seeds.begin(), seeds.end()},
                                {},
                                meanWork(given, given_, given),
                                meanWork(tried, tuning_.candidate, given)};
        if (seeds.size() < 2 || !std::isfinite(evidence.givenWork + evidence.candidateWork)) return evidence;
        Vector savings;
        const auto products = [](const SweepCell& cell) {
            return std::max(1.0, static_cast<double>(cell.result->last.operatorProducts));
        };
        for (const SweepCell& cell : tried.cells) {
            if (cell.values == tuning_.candidate)
                savings.push_back(1 - products(cell) /
                                          products(*std::ranges::find(given.cells, cell.seed, &SweepCell::seed)));
        }
        evidence.spread = {std::ranges::min(savings), std::ranges::max(savings)};
        return evidence;
    }

    bool growBeyondCandidate() {
        bool grew = false;
        for (TuningAxis& axis : axes_) grew = axis.growBeyond(tuning_.candidate.real(axis.name())) || grew;
        return grew;
    }

    void search() override {
        const Vector seeds = seedsAfter(setup_, 0, gridSeeds);
        const Sweep given = runSetting(given_, seeds);
        SweepJobs grid({setup_});
        for (bool grew = true; grew;) {
            grid = SweepJobs(grownSearch(grid.sweep, axes_, seeds));
            const auto tell = [&](const Attempt& done) { progress_.cell(grid.sweep, done.job); };
            finishJobs(grid, tell, stop_);
            const std::vector<Options> settings = ranked(grid.sweep, given, axes_);
            if (settings.empty())
                throw InputError("nothing that Tune tried reaches the optimum with the other settings as they are");
            tuning_.candidate = settings.front();
            tuning_.onSearch = evidenceOf(grid.sweep, given, seeds);
            grew = growBeyondCandidate();
            if (grew || seeds.empty()) continue;
            sift(settings);
            grew = growBeyondCandidate();
        }
        tuning_.grid = std::move(grid.sweep);
    }

    /// The best of so many cells on two seeds is partly luck. So the best few must prove themselves on others, and
    /// the first that does is the candidate.
    void sift(const std::vector<Options>& settings) {
        constexpr std::size_t finalists = 6;
        const Vector seeds = seedsAfter(setup_, gridSeeds, 8);
        const Sweep given = runSetting(given_, seeds);
        for (const Options& values : std::span(settings).first(std::min(finalists, settings.size()))) {
            tuning_.candidate = values;
            tuning_.onSearch = evidenceOf(runSetting(values, seeds), given, seeds);
            if (tuning_.onSearch.isGain()) return;
        }
    }

    void confirm() override {
        if (const Vector fresh = seedsAfter(setup_, 1000, 4); !fresh.empty())
            tuning_.onHeldOut = evidenceOf(runSetting(tuning_.candidate, fresh), runSetting(given_, fresh), fresh);
    }

    std::string conclusion() const override {
        const TuningEvidence evidence = tuning_.onHeldOut.value_or(tuning_.onSearch);
        const std::string where =
            tuning_.onHeldOut ? fmt::format("on {} seeds that the search did not use", evidence.seeds.size())
                              : "on this problem, which has no seeds to confirm it on";
        const std::string given = equationsOf(given_);
        if (!tuning_.onSearch.isGain())
            return fmt::format("Keep {}: the search found nothing that reliably does better.", given);
        if (!evidence.isGain())
            return fmt::format("Keep {}: the best of the search did no better {}.", given, where);
        const std::string gain =
            std::isfinite(evidence.givenWork)
                ? fmt::format("takes {:.0f}% less work than {}", 100 * evidence.saving(), given)
                : fmt::format("reaches the optimum where {} does not", given);
        const std::string spread =
            evidence.spread ? fmt::format(" From seed to seed it saves {:.0f}% to {:.0f}%{}.",
                                          100 * evidence.spread->first, 100 * evidence.spread->second,
                                          evidence.spread->first < 0 ? ", so the gain may be chance" : "")
                            : "";
        const char* seeds =
            setup_.can().editModel ? " A seed puts the model's variables and rows in another order." : "";
        return fmt::format("{} {}, {}.{}{}", equationsOf(tuning_.candidate), gain, where, spread, seeds);
    }

    const Setup& setup_;
};

}  // namespace

Tuning tune(const Setup& setup, const TuningProgress& progress, const std::stop_token& stop) {
    return SeedTuner(setup, progress, stop).tune();
}

}  // namespace ipmscope
