#pragma once

#include <functional>

#include "core/study/runs/run.hpp"

namespace ipmscope {

struct SweepCell {
    double eps = 0;
    int itstart = 0;
    /// Absent where the problem has no seed.
    std::optional<int> seed{};
    /// Absent until it has been run.
    std::optional<Summary> result{};

    bool operator==(const SweepCell&) const = default;
};

/// What a search has concluded.
struct Advice {
    double eps = 0;
    int itstart = 0;
    std::string message;

    bool operator==(const Advice&) const = default;
};

/// Runs of one problem over a grid of ε, itstart and seeds.
struct Sweep {
    Setup base;
    std::vector<SweepCell> cells{};
    /// Only for the grid of a search that has ended.
    std::optional<Advice> advice{};
    /// Tells sweeps apart while a study is open. It is not saved.
    int id = 0;

    Request requestOf(const SweepCell& cell) const;
};

/// The values of the comma-separated list "eps", "itstart" or "seeds", each checked, and without repeats.
std::vector<double> parseSweepList(const std::string& name, const std::string& list);

/// Whether the seed changes this problem.
bool hasSeeds(const Setup& setup);
/// Absent where it does not.
std::optional<int> seedOf(const Setup& setup);

/// Such as "eps 0.01, itstart 5, seed 2".
std::string settingsOf(const SweepCell& cell);

/// The rule, and the other solver options that the user chose for all its cells.
std::string fixedSettingsOf(const Sweep& sweep);

/// What sets it apart in a list, such as "Tune, 8 × 4, indicators: bakery.mps".
std::string sweepName(const Sweep& sweep);

/// Every combination. Without `seeds`, the base's own is used.
Sweep planSweep(Setup base, const std::vector<double>& eps, const std::vector<double>& itstarts,
                const std::vector<double>& seeds);

/// Runs the cells that have no result yet, and tells `done` each one's index. Returns early if asked to stop.
void runSweep(Sweep& sweep, const std::function<void(std::size_t)>& done, const std::stop_token& stop = {});

/// A row for each cell that has been run.
std::string sweepCsv(const Sweep& sweep);

}  // namespace ipmscope
