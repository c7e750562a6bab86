#pragma once

#include <functional>

#include "core/study/runs/run.hpp"

namespace ipmscope {

struct SweepCell {
    /// One for each of its sweep's `names`.
    Options values;
    /// Absent where the problem has no seed.
    std::optional<int> seed{};
    /// Absent until it has been run.
    std::optional<Summary> result{};

    bool operator==(const SweepCell&) const = default;
};

/// What a search has concluded.
struct Advice {
    Options values;
    std::string message;

    bool operator==(const Advice&) const = default;
};

/// An option, and the values that a sweep gives it.
struct SweepAxis {
    std::string name;
    Vector values;
};

/// Runs of one problem over a grid of a rule's options and of seeds.
struct Sweep {
    Setup base;
    /// The options that it varies.
    std::vector<std::string> names{};
    std::vector<SweepCell> cells{};
    /// Only for the grid of a search that has ended.
    std::optional<Advice> advice{};
    /// Tells sweeps apart while a study is open. It is not saved.
    int id = 0;

    Request requestOf(const SweepCell& cell) const;
    /// That of `values`, or else the base's.
    double valueOf(const std::string& name, const Options& values) const;
    /// For each of `names`, the values that its cells have, in order.
    std::vector<SweepAxis> axes() const;
};

/// The values of a comma-separated list for "seeds" or an option of the solver, each checked, and without repeats.
Vector parseSweepList(const std::string& name, const std::string& list);

/// A number as the value of an option of the solver.
Value optionValue(const std::string& name, double number);

/// The options that a sweep under this rule has a value for, even if only one.
std::vector<std::string> sweptOptions(const std::string& rule);

/// Such as "ε".
const std::string& labelOf(const std::string& option);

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
Sweep planSweep(Setup base, const std::vector<SweepAxis>& axes, const Vector& seeds = {});

/// Runs the cells that have no result yet, and tells `done` each one's index. Returns early if asked to stop.
void runSweep(Sweep& sweep, const std::function<void(std::size_t)>& done, const std::stop_token& stop = {});

/// A row for each cell that has been run.
std::string sweepCsv(const Sweep& sweep);

}  // namespace ipmscope
