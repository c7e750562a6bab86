#pragma once

#include "core/study/benches/bench.hpp"
#include "core/study/experiments/baselines.hpp"
#include "core/study/sweeps/sweep.hpp"

namespace ipmscope {

/// The work of the given settings and of a candidate: on seeds, the mean of their operator products; on the
/// problems of a set, 1 and the geometric mean of the candidate's products over the given ones.
struct TuningEvidence {
    std::vector<int> seeds{};
    std::vector<std::string> problems{};
    double givenWork = 1;
    /// Infinite if it missed an optimum.
    double candidateWork = 1;
    /// The least and the greatest saving on a single seed, where both settings reach the optimum on all of several.
    std::optional<std::pair<double, double>> spread{};

    bool isGain() const { return candidateWork < givenWork; }
    double saving() const { return 1 - candidateWork / givenWork; }
};

struct Tuning {
    /// The best of the search; for a set, empty if nothing beat the given settings.
    Options candidate{};
    TuningEvidence onSearch{};
    /// On seeds or problems that the search did not see; absent where a problem has no seeds.
    std::optional<TuningEvidence> onHeldOut{};
    /// The candidate if it `holds`, and else the given settings.
    Advice advice{};
    /// Whether the search went beyond its first grid, and whether the candidate lies on the edge even so.
    bool hasGrown = false;
    bool isOnEdge = false;

    /// The runs to look at: for one problem the search's grid, and for a set the problems that were held out.
    std::optional<Sweep> grid{};
    std::optional<Bench> heldOut{};
    /// For one problem, if they were asked for: the baselines on its own seed, and the work of the advice there.
    std::optional<TunedBaselines> baselines{};
    std::optional<long long> advisedWork{};

    bool holds() const { return onSearch.isGain() && onHeldOut.value_or(onSearch).isGain(); }
};

struct TuningProgress {
    /// Sees the grid after each of its runs, with that cell's index.
    std::function<void(const Sweep&, std::size_t)> cell = [](const Sweep&, std::size_t) {};
    /// Is told what is about to be tried on a set.
    std::function<void(const std::string&)> trial = [](const std::string&) {};
};

/// Both search for the values of a rule's options with the least work that still reach the optimum, and confirm
/// them on cases that the search did not see. They throw Cancelled, or InputError if the rule has nothing to tune,
/// no setting reaches the optimum, or the machine fails a run.

/// Over a grid, on seeds. A cell is judged together with its neighbours, so that a broad valley beats a lucky cell.
Tuning tune(const Setup& setup, const TuningProgress& progress = {}, const std::stop_token& stop = {});
/// The first setting's rule, one option at a time, on every other problem of the plan.
Tuning tune(const Bench& plan, const TuningProgress& progress = {}, const std::stop_token& stop = {});

/// For one problem: tunes the baselines too, and adds to the advice how it fares against them. Throws Cancelled.
void addBaselines(Tuning& tuning, const BaselineProgress& progress = {}, const std::stop_token& stop = {});

std::string tuningJson(const Tuning& tuning);

}  // namespace ipmscope
