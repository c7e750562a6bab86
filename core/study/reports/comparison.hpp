#pragma once

#include "core/study/study.hpp"

namespace ipmscope {

/// The rules that savings are measured against.
inline constexpr std::array baselineRules{"fixtol", "vartol"};

struct ComparisonRow {
    std::string name;
    std::string status;
    OuterRecord totals;
    /// Shares of the baselines' inner iterations; absent unless both runs reached the optimum.
    std::optional<double> savingOnFixtol;
    std::optional<double> savingOnVartol;
    /// ‖x − x_selected‖ / ‖x_selected‖; absent for another problem.
    std::optional<double> distance;
    /// Why its totals are not like for like: a lower accuracy, or settings unlike the selected run's.
    std::vector<std::string> warnings;
    /// The share of the best tuned baseline's products, and that run's name.
    std::optional<double> savingOnTuned{};
    std::string tunedBaseline{};
};

/// What differs within a family, but for the rule, its options, and those that change no result.
std::vector<std::string> differencesBeyondRule(const Setup& a, const Setup& b);

/// The newest finished run that differs from `run` in nothing but its rule, which is `rule`. Null if there is none.
const Run* findBaseline(const Study& study, const Run& run, const std::string& rule);

std::optional<double> savingOn(const Study& study, const Run& run, const std::string& rule);

/// Of the tuned baselines for `run`'s problem and settings, the one with the fewest products. Null if there is
/// none.
const KeptRun* findTunedBaseline(const Study& study, const Run& run);
bool isTunedBaselineOf(const KeptRun& kept, const Run& run);
/// `role` is a `tunedAs`.
bool hasTunedBaseline(const Study& study, const Run& run, const std::string& role);

/// In products, which tuning goes by.
std::optional<double> savingOnTuned(const Study& study, const Run& run);

/// Whether `other` reached the optimum, and `run` did not, or with a gap over ten times as large.
bool endedLessAccurately(const Run& run, const Run& other);

/// A row for each run that is not hidden.
std::vector<ComparisonRow> compareRuns(const Study& study, Naming naming = Naming::WithRule);

}  // namespace ipmscope
