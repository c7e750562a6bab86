#pragma once

#include "core/study/experiments/baselines.hpp"
#include "core/study/experiments/sweep.hpp"

namespace ipmscope {

/// The mean work, in operator products, of the given settings and of a candidate on some seeds.
struct TuningEvidence {
    std::vector<int> seeds;
    double givenWork = 0;
    /// Infinite if any of its runs missed the optimum.
    double candidateWork = 0;

    bool isGain() const { return candidateWork < givenWork; }
    double saving() const { return 1 - candidateWork / givenWork; }
};

struct Tuning {
    Options candidate{};
    TuningEvidence onSearchSeeds{};
    /// On seeds that the search did not see; absent where the problem has none.
    std::optional<TuningEvidence> onFreshSeeds{};
    /// Its advice is the candidate if that held up, and else the given settings.
    Sweep search;
    /// Whether the search went beyond its first grid, and whether the candidate lies on the edge even so.
    bool hasGrown = false;
    bool isOnEdge = false;
    /// If they were asked for: the rivals on the setup's own seed, and the work of the advice there.
    std::optional<TunedBaselines> baselines{};
    std::optional<long long> advisedWork{};
};

/// Searches for the values of the rule's options with the least work that still reach the optimum. A cell is judged
/// together with its neighbours, so that a broad valley beats a lucky cell, and the grid grows while its best lies
/// on an edge. `progress` sees the search after each run. Throws Cancelled, or InputError if the rule has nothing
/// to tune or no setting reaches the optimum.
Tuning tune(const Setup& setup, const std::function<void(const Sweep&)>& progress,
            const std::stop_token& stop = {});

/// Tunes the baselines too, and adds to the advice how it fares against them. Throws Cancelled.
void addBaselines(Tuning& tuning, const BaselineProgress& progress = {}, const std::stop_token& stop = {});

std::string tuningJson(const Tuning& tuning);

}  // namespace ipmscope
