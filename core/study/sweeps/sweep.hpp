#pragma once

#include "core/io/csv.hpp"
#include "core/study/jobs/jobs.hpp"
#include "core/study/runs/run.hpp"

namespace ipmscope {

struct SweepCell {
    /// One for each of its sweep's `names`.
    Options values;
    /// Absent where the problem has no seed.
    std::optional<int> seed{};
    /// Absent until it has been run.
    std::optional<Summary> result{};
    /// Where the truth is known: the relative L2 error, as a mean over the materials.
    std::optional<double> error{};
    /// The rule, ε and itstart that it ran with, since their defaults may follow from what is varied.
    Options inForce{};

    void take(const JobResult& job);
    bool operator==(const SweepCell&) const = default;
};

/// What a cell keeps of its run.
JobResult cellResult(const Summary& summary, const Setup& setup, std::span<const Figure> quality);

/// What a search has concluded.
struct Advice {
    Options values;
    std::string message;

    bool operator==(const Advice&) const = default;
};

/// An option, and the values that a sweep gives it.
struct SweepAxis {
    std::string name;
    std::vector<Value> values;
};

/// Runs of one problem over a grid of options and of seeds.
struct Sweep {
    Setup base;
    /// The options that it varies.
    std::vector<std::string> names{};
    std::vector<SweepCell> cells{};
    /// Only for the grid of a search that has ended.
    std::optional<Advice> advice{};
    /// For each run, in seconds, with its set-up.
    double timeLimit = infinity;
    /// Tells sweeps apart while a study is open. It is not saved.
    int id = 0;

    std::size_t cellsDone() const;
    Request requestOf(const SweepCell& cell) const;
    /// Null where the cell must read its files afresh.
    std::shared_ptr<const Dataset> dataOf(const SweepCell& cell) const;
    /// The cell's own, or else the base's.
    const Value& valueOf(const std::string& name, const SweepCell& cell) const;
    /// For each of `names`, the values that its cells have; numbers are in order.
    std::vector<SweepAxis> axes() const;
};

/// The values of a list, each checked, and without repeats. Semicolons separate them if there are any, and else
/// commas outside parentheses.
std::vector<Value> parseSweepList(const Parameter& parameter, const std::string& list);
Vector parseSeeds(const std::string& list);

/// A number as the value of an option of the solver.
Value optionValue(const std::string& name, double number);

/// The rule's options that a sweep of any of them has a value for, even if only one.
std::vector<std::string> sweptOptions(const SolverSettings& settings);
bool isTunedOption(const std::string& name);

/// Such as "ε", for an option of the solver.
const std::string& labelOf(const std::string& option);

/// Whether the seed changes this problem.
bool hasSeeds(const Setup& setup);
/// Absent where it does not.
std::optional<int> seedOf(const Setup& setup);

/// Such as "eps 0.01, itstart 5, seed 2".
std::string settingsOf(const SweepCell& cell);

/// The rule, and the other solver options that the user chose for all its cells.
std::string fixedSettingsOf(const Sweep& sweep);

/// The problem's title, or its family's if the sweep varies the problem.
std::string problemTitleOf(const Sweep& sweep);

/// What sets it apart in a list, such as "Tune, 8 × 4, indicators: bakery.mps".
std::string sweepName(const Sweep& sweep);

/// Every combination. Without `seeds`, the base's own is used.
Sweep planSweep(Setup base, const std::vector<SweepAxis>& axes, const Vector& seeds = {});

/// The files that its base has read, and those that the values of its options name.
std::vector<std::string> inputFiles(const Sweep& sweep);

/// A row for each cell that has been run.
void writeTable(const Sweep& sweep, TableWriter& table);
std::string sweepCsv(const Sweep& sweep);

}  // namespace ipmscope
