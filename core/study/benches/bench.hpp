#pragma once

#include "core/study/jobs/jobs.hpp"

/// A set of problems under several settings. It names its files and does not hold their data.
namespace ipmscope {

struct BenchProblem {
    std::string name;
    /// A family's name, or an absolute path.
    std::string source;
    /// As on a command line, with its files found from `folder`.
    std::string flags{};
    std::string folder{};
    std::optional<double> optimum{};
    Supplied supplied{};

    bool operator==(const BenchProblem&) const = default;
};

struct BenchSetting {
    /// A setting may stand for the tolerance that hindsight picks for each problem.
    enum class Hindsight { None, SteadyBest, Best };

    std::string name;
    std::string flags{};
    Hindsight hindsight = Hindsight::None;
    /// The functions that its flags ask for.
    Supplied supplied{};

    bool operator==(const BenchSetting&) const = default;
};

struct Bench {
    std::vector<BenchProblem> problems{};
    std::vector<BenchSetting> settings{};
    /// For each run, in seconds, with reading and set-up.
    double timeLimit = 600;
    /// Each time is the least of so many runs.
    int repeats = 1;
    /// A cell for each problem and, running fastest, each setting; absent until it has been run.
    std::vector<std::optional<JobResult>> cells{};
    /// What Tune has concluded, if this is its evidence.
    std::string advice{};
    /// Tells benches apart while a study is open. It is not saved.
    int id = 0;

    std::size_t cellOf(std::size_t problem, std::size_t setting) const {
        return problem * settings.size() + setting;
    }
    const BenchProblem& problemOf(std::size_t cell) const { return problems[cell / settings.size()]; }
    const BenchSetting& settingOf(std::size_t cell) const { return settings[cell % settings.size()]; }
    std::size_t cellsDone() const;

    /// Throws InputError if its file is gone or is no problem, or an option is not the problem's.
    Request requestOf(std::size_t cell) const;
    /// Over 1 + |f*|, where the optimum is known and the run has an objective.
    std::optional<double> objectiveError(std::size_t cell) const;
    /// With the optimum to within 1e-6 where that is known; else with an optimum or a certificate.
    bool isSolved(std::size_t cell) const;
};

/// From "NAME=OPTIONS". Throws InputError.
BenchSetting parseSetting(std::string_view text);

/// Without settings, the defaults are the one. Throws InputError if there are no problems, or two settings have one
/// name.
Bench planBench(std::vector<BenchProblem> problems, std::vector<BenchSetting> settings, bool withBaselines = false);

/// With only these of its settings, in this order.
Bench withSettings(const Bench& bench, const std::vector<std::size_t>& settings);

/// Such as "59 problems: payoff, fixtol".
std::string benchName(const Bench& bench);

/// The files that its problems and its settings name.
std::vector<std::string> inputFiles(const Bench& bench);

}  // namespace ipmscope
