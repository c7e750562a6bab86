#include "core/study/experiments/tuning.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/study/experiments/tuning_grid.hpp"
#include "core/study/requests/options_json.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

constexpr int gridSeeds = 2;

Vector seedsAfter(const Setup& setup, int skipped, int count) {
    Vector seeds;
    for (int k = 0; k < count && hasSeeds(setup); ++k)
        seeds.push_back(std::fmod(setup.inForce.real("seed") + skipped + k, 0x1p31));
    return seeds;
}

Sweep runSetting(const Setup& setup, const Options& values, const Vector& seeds, const std::stop_token& stop) {
    std::vector<SweepAxis> axes;
    for (const auto& [name, value] : values) axes.push_back({name, {value}});
    Sweep sweep = planSweep(setup, axes, seeds);
    runSweep(
        sweep, [](std::size_t) {}, stop);
    throwIfCancelled(stop);
    return sweep;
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

TuningEvidence evidenceOf(const Sweep& tried, const Options& candidate, const Sweep& given, const Vector& seeds) {
    return {{seeds.begin(), seeds.end()},
            meanWork(given, given.cells.front().values, given),
            meanWork(tried, candidate, given)};
}

/// The best of so many cells on two seeds is partly luck. So the best few must prove themselves on others, and the
/// first that does is the candidate.
void sift(const Options& start, const std::vector<Options>& settings, Tuning& tuning, const std::stop_token& stop) {
    constexpr std::size_t finalists = 6;
    const Setup& setup = tuning.search.base;
    const Vector seeds = seedsAfter(setup, gridSeeds, 8);
    const Sweep given = runSetting(setup, start, seeds, stop);
    for (const Options& values : std::span(settings).first(std::min(finalists, settings.size()))) {
        tuning.candidate = values;
        tuning.onSearchSeeds = evidenceOf(runSetting(setup, values, seeds, stop), values, given, seeds);
        if (tuning.onSearchSeeds.isGain()) return;
    }
}

Advice conclude(const Tuning& tuning, const Options& start) {
    const TuningEvidence& evidence = tuning.onFreshSeeds ? *tuning.onFreshSeeds : tuning.onSearchSeeds;
    const std::string where = tuning.onFreshSeeds
                                  ? fmt::format("on {} seeds that the search did not use", evidence.seeds.size())
                                  : "on this problem, which has no seeds to confirm it on";
    const std::string given = equationsOf(start);
    if (!tuning.onSearchSeeds.isGain())
        return {start, fmt::format("Keep {}: the search found nothing that reliably does better.", given)};
    if (!evidence.isGain())
        return {start, fmt::format("Keep {}: the best of the search did no better {}.", given, where)};
    const std::string gain = std::isfinite(evidence.givenWork)
                                 ? fmt::format("takes {:.0f}% less work than {}", 100 * evidence.saving(), given)
                                 : fmt::format("reaches the optimum where {} does not", given);
    return {tuning.candidate, fmt::format("{} {}, {}.", equationsOf(tuning.candidate), gain, where)};
}

/// Scripts count on ε and itstart, whatever the rule.
Json jsonOfValues(const Options& values, const Setup& setup) {
    Options all = values;
    for (const char* name : {"eps", "itstart"}) all.setDefault(name, setup.inForce.at(name));
    return jsonOf(all);
}

Json jsonOfEvidence(const TuningEvidence& evidence) {
    return {{"seeds", evidence.seeds},
            {"given_work", evidence.givenWork},
            {"candidate_work", evidence.candidateWork},
            {"saving", evidence.saving()}};
}

}  // namespace

Tuning tune(const Setup& setup, const std::function<void(const Sweep&)>& progress, const std::stop_token& stop) {
    std::vector<TuningAxis> axes = axesToTune(setup);
    Options start;
    for (const TuningAxis& axis : axes)
        start.set(axis.name(), optionValue(axis.name(), setup.inForce.real(axis.name())));
    const Vector searchSeeds = seedsAfter(setup, 0, gridSeeds);
    const Sweep given = runSetting(setup, start, searchSeeds, stop);

    const auto growBeyond = [&](const Options& values) {
        bool grew = false;
        for (TuningAxis& axis : axes) grew = axis.growBeyond(values.real(axis.name())) || grew;
        return grew;
    };
    const Vector fresh = seedsAfter(setup, 1000, 4);
    Tuning tuning{.search = {setup}};
    Sweep& search = tuning.search;
    for (bool grew = true; grew;) {
        search = grownSearch(search, axes, searchSeeds);
        runSweep(
            search, [&](std::size_t) { progress(search); }, stop);
        throwIfCancelled(stop);
        const std::vector<Options> settings = ranked(search, given, axes);
        if (settings.empty())
            throw InputError("nothing that Tune tried reaches the optimum with the other settings as they are");
        tuning.candidate = settings.front();
        tuning.onSearchSeeds = evidenceOf(search, settings.front(), given, searchSeeds);
        grew = growBeyond(tuning.candidate);
        if (grew || fresh.empty()) continue;
        sift(start, settings, tuning, stop);
        grew = growBeyond(tuning.candidate);
    }

    const Options& candidate = tuning.candidate;
    if (!fresh.empty()) {
        tuning.onFreshSeeds = evidenceOf(runSetting(setup, candidate, fresh, stop), candidate,
                                         runSetting(setup, start, fresh, stop), fresh);
    }
    Advice& advice = search.advice.emplace(conclude(tuning, start));
    for (const TuningAxis& axis : axes) {
        tuning.hasGrown = tuning.hasGrown || axis.hasGrown();
        tuning.isOnEdge = tuning.isOnEdge || axis.isOpenEnd(candidate.real(axis.name()));
        if (advice.values == candidate) advice.message += axis.remarkOn(candidate.real(axis.name()));
    }
    return tuning;
}

void addBaselines(Tuning& tuning, const BaselineProgress& progress, const std::stop_token& stop) {
    Sweep& search = tuning.search;
    const TunedBaselines& baselines = tuning.baselines.emplace(tuneBaselines(search.base, progress, stop));
    const std::optional<Summary> advised =
        summaryOfRun(search.requestOf({search.advice->values}), search.base.data, stop);
    throwIfCancelled(stop);
    if (reachesOptimum(*advised, baselines.usual)) tuning.advisedWork = advised->last.operatorProducts;
    std::string& message = search.advice->message;
    if (const auto seed = seedOf(search.base)) message += fmt::format(" What follows is for seed {} alone.", *seed);
    message.append(" ").append(
        baselines.verdictOn(tuning.advisedWork ? std::optional(advised->last) : std::nullopt));
}

std::string tuningJson(const Tuning& tuning) {
    const Setup& setup = tuning.search.base;
    Json cells = Json::array();
    for (const SweepCell& cell : tuning.search.cells) {
        cells.push_back(jsonOfValues(cell.values, setup));
        cells.back().update({{"seed", cell.seed ? Json(*cell.seed) : Json()},
                             {"status", statusName(cell.result->verdict.status)},
                             {"work", cell.result->last.operatorProducts}});
    }
    const Advice& advice = *tuning.search.advice;
    Json json = jsonOfValues(advice.values, setup);
    json.update({{"message", advice.message},
                 {"grid_extended", tuning.hasGrown},
                 {"on_edge", tuning.isOnEdge},
                 {"candidate", jsonOfValues(tuning.candidate, setup)},
                 {"search", jsonOfEvidence(tuning.onSearchSeeds)},
                 {"confirmation", tuning.onFreshSeeds ? jsonOfEvidence(*tuning.onFreshSeeds) : Json()},
                 {"cells", cells},
                 {"settings", jsonOf(setup.inForce)}});
    if (tuning.baselines) {
        json["advised_work"] = tuning.advisedWork ? Json(*tuning.advisedWork) : Json();
        json["baselines"] = Json::parse(baselinesJson(*tuning.baselines, setup)).at("baselines");
    }
    return jsonText(json);
}

}  // namespace ipmscope
