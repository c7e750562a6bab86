#include "core/study/experiments/tuning.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/study/experiments/tuning_grid.hpp"
#include "core/study/requests/options_json.hpp"
#include "core/study/runs/hindsight.hpp"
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

Sweep runSetting(const Setup& setup, double eps, int itstart, const Vector& seeds, const std::stop_token& stop) {
    Sweep sweep = planSweep(setup, {eps}, {static_cast<double>(itstart)}, seeds);
    runSweep(
        sweep, [](std::size_t) {}, stop);
    throwIfCancelled(stop);
    return sweep;
}

/// A status of optimal is not enough: the paper's test can pass with the objective still off.
bool reachesOptimum(const SweepCell& cell, const Sweep& given) {
    const Summary& reference = *std::ranges::find(given.cells, cell.seed, &SweepCell::seed)->result;
    if (cell.result->verdict.status != Status::Optimal) return false;
    return reference.verdict.status != Status::Optimal ||
           cell.result->last.relativeGap <= std::max(1e-6, 10 * reference.last.relativeGap);
}

double meanWork(const Sweep& sweep, double eps, int itstart, const Sweep& given) {
    double total = 0;
    double count = 0;
    for (const SweepCell& cell : sweep.cells) {
        if (cell.eps != eps || cell.itstart != itstart) continue;
        if (!reachesOptimum(cell, given)) return infinity;
        total += static_cast<double>(cell.result->last.operatorProducts);
        ++count;
    }
    return total / count;
}

/// The settings that reached the optimum, from the bottom of the broadest valley up.
std::vector<SweepCell> ranked(const Sweep& search, const Sweep& given, const TuningAxis& eps,
                              const TuningAxis& itstart) {
    const Vector& epsGrid = eps.values();
    const Vector& itstartGrid = itstart.values();
    const auto workAt = [&](std::optional<double> e, std::optional<double> start) {
        return e && start ? meanWork(search, *e, static_cast<int>(*start), given) : infinity;
    };
    std::multimap<double, SweepCell> byScore;
    for (std::size_t i = 0; i < epsGrid.size(); ++i) {
        for (std::size_t j = 0; j < itstartGrid.size(); ++j) {
            const double own = workAt(epsGrid[i], itstartGrid[j]);
            // Beyond the first grid a cell must gain on the one before it, or a plateau would draw the search on.
            if (!(own < 0.99 * std::min(workAt(eps.inwardOf(epsGrid[i]), itstartGrid[j]),
                                        workAt(epsGrid[i], itstart.inwardOf(itstartGrid[j])))))
                continue;
            double around = 0;
            // Off the grid an index wraps round; there the cell stands in for its neighbour.
            for (const auto& [row, column] : {std::pair(i - 1, j), {i + 1, j}, {i, j - 1}, {i, j + 1}}) {
                around += row < epsGrid.size() && column < itstartGrid.size()
                              ? std::min(workAt(epsGrid[row], itstartGrid[column]), 2 * own) / 4
                              : own / 4;
            }
            byScore.emplace(own + around, SweepCell{epsGrid[i], static_cast<int>(itstartGrid[j])});
        }
    }
    std::vector<SweepCell> cells(byScore.size());
    std::ranges::transform(byScore, cells.begin(), [](const auto& entry) { return entry.second; });
    return cells;
}

/// The grid of the two axes, with the results of an `earlier` one.
Sweep grownSearch(const Sweep& earlier, const TuningAxis& eps, const TuningAxis& itstart, const Vector& seeds) {
    Sweep search = planSweep(earlier.base, eps.values(), itstart.values(), seeds);
    const auto place = [](const SweepCell& cell) { return std::tuple(cell.seed, cell.eps, cell.itstart); };
    for (const SweepCell& done : earlier.cells) *std::ranges::find(search.cells, place(done), place) = done;
    return search;
}

TuningEvidence evidenceOf(const Sweep& tried, const SweepCell& candidate, const Sweep& given, const Vector& seeds) {
    const SweepCell& start = given.cells.front();
    return {{seeds.begin(), seeds.end()},
            meanWork(given, start.eps, start.itstart, given),
            meanWork(tried, candidate.eps, candidate.itstart, given)};
}

/// The best of so many cells on two seeds is partly luck. So the best few must prove themselves on others, and the
/// first that does is the candidate.
void sift(const Setup& setup, const std::vector<SweepCell>& cells, Tuning& tuning, const std::stop_token& stop) {
    constexpr std::size_t finalists = 6;
    const Vector seeds = seedsAfter(setup, gridSeeds, 8);
    const Sweep given = runSetting(setup, setup.inForce.real("eps"), setup.inForce.integer("itstart"), seeds, stop);
    for (const SweepCell& cell : std::span(cells).first(std::min(finalists, cells.size()))) {
        tuning.candidate = cell;
        tuning.onSearchSeeds =
            evidenceOf(runSetting(setup, cell.eps, cell.itstart, seeds, stop), cell, given, seeds);
        if (tuning.onSearchSeeds.isGain()) return;
    }
}

Advice conclude(const Tuning& tuning, double eps, int itstart) {
    const TuningEvidence& evidence = tuning.onFreshSeeds ? *tuning.onFreshSeeds : tuning.onSearchSeeds;
    const std::string where = tuning.onFreshSeeds
                                  ? fmt::format("on {} seeds that the search did not use", evidence.seeds.size())
                                  : "on this problem, which has no seeds to confirm it on";
    const std::string given = fmt::format("ε = {}, itstart = {}", eps, itstart);
    if (!tuning.onSearchSeeds.isGain())
        return {eps, itstart, fmt::format("Keep {}: the search found nothing that reliably does better.", given)};
    if (!evidence.isGain())
        return {eps, itstart, fmt::format("Keep {}: the best of the search did no better {}.", given, where)};
    const SweepCell& best = tuning.candidate;
    const std::string gain = std::isfinite(evidence.givenWork)
                                 ? fmt::format("takes {:.0f}% less work than {}", 100 * evidence.saving(), given)
                                 : fmt::format("reaches the optimum where {} does not", given);
    return {best.eps, best.itstart,
            fmt::format("ε = {}, itstart = {} {}, {}.", best.eps, best.itstart, gain, where)};
}

Json jsonOfEvidence(const TuningEvidence& evidence) {
    return {{"seeds", evidence.seeds},
            {"given_work", evidence.givenWork},
            {"candidate_work", evidence.candidateWork},
            {"saving", evidence.saving()}};
}

}  // namespace

Tuning tune(const Setup& setup, const std::function<void(const Sweep&)>& progress, const std::stop_token& stop) {
    if (!watchesIndicators(setup.inForce.text("rule")) || setup.inForce.is("method", "direct")) {
        throw InputError(
            "ε and itstart only matter with --rule indicators or neighbourhood, and --method cg or minres; here "
            "they are " +
                setup.inForce.text("rule") + " and " + setup.inForce.text("method"),
            "rule");
    }
    const double eps = setup.inForce.real("eps");
    const int itstart = setup.inForce.integer("itstart");
    const Vector searchSeeds = seedsAfter(setup, 0, gridSeeds);
    const Sweep given = runSetting(setup, eps, itstart, searchSeeds, stop);

    TuningAxis epsValues = epsAxis();
    TuningAxis itstartValues = itstartAxis(setup.inForce.integer("window"));
    const auto growBeyond = [&](const SweepCell& cell) {
        const bool grew = epsValues.growBeyond(cell.eps);
        return itstartValues.growBeyond(cell.itstart) || grew;
    };
    const Vector fresh = seedsAfter(setup, 1000, 4);
    Tuning tuning{.search = {setup}};
    Sweep& search = tuning.search;
    for (bool grew = true; grew;) {
        search = grownSearch(search, epsValues, itstartValues, searchSeeds);
        runSweep(
            search, [&](std::size_t) { progress(search); }, stop);
        throwIfCancelled(stop);
        const std::vector<SweepCell> cells = ranked(search, given, epsValues, itstartValues);
        if (cells.empty())
            throw InputError("no ε and itstart reach the optimum with the other settings as they are");
        tuning.candidate = cells.front();
        tuning.onSearchSeeds = evidenceOf(search, cells.front(), given, searchSeeds);
        grew = growBeyond(tuning.candidate);
        if (grew || fresh.empty()) continue;
        sift(setup, cells, tuning, stop);
        grew = growBeyond(tuning.candidate);
    }

    const SweepCell& candidate = tuning.candidate;
    if (!fresh.empty()) {
        tuning.onFreshSeeds = evidenceOf(runSetting(setup, candidate.eps, candidate.itstart, fresh, stop),
                                         candidate, runSetting(setup, eps, itstart, fresh, stop), fresh);
    }
    tuning.hasGrown = epsValues.hasGrown() || itstartValues.hasGrown();
    tuning.isOnEdge = epsValues.isOpenEnd(candidate.eps) || itstartValues.isOpenEnd(candidate.itstart);
    Advice& advice = search.advice.emplace(conclude(tuning, eps, itstart));
    if (advice.eps == candidate.eps && advice.itstart == candidate.itstart)
        advice.message += epsValues.remarkOn(advice.eps) + itstartValues.remarkOn(advice.itstart);
    return tuning;
}

std::string tuningJson(const Tuning& tuning) {
    Json cells = Json::array();
    for (const SweepCell& cell : tuning.search.cells) {
        cells.push_back({{"eps", cell.eps},
                         {"itstart", cell.itstart},
                         {"seed", cell.seed ? Json(*cell.seed) : Json()},
                         {"status", statusName(cell.result->verdict.status)},
                         {"work", cell.result->last.operatorProducts}});
    }
    const Advice& advice = *tuning.search.advice;
    return jsonText({{"eps", advice.eps},
                     {"itstart", advice.itstart},
                     {"message", advice.message},
                     {"grid_extended", tuning.hasGrown},
                     {"on_edge", tuning.isOnEdge},
                     {"candidate", {{"eps", tuning.candidate.eps}, {"itstart", tuning.candidate.itstart}}},
                     {"search", jsonOfEvidence(tuning.onSearchSeeds)},
                     {"confirmation", tuning.onFreshSeeds ? jsonOfEvidence(*tuning.onFreshSeeds) : Json()},
                     {"cells", cells},
                     {"settings", jsonOf(tuning.search.base.inForce)}});
}

}  // namespace ipmscope
