#pragma once

#include "core/study/runs/replay.hpp"

namespace ipmscope {

/// The numbers that a lesson's step can speak of, by names such as "quick.inner" or "stop.residual".
struct Facts {
    /// The lesson's runs, and as "you" the one that is selected. All have ended.
    std::map<std::string, const Run*> runs;
    /// The step's solve and its replay; null if it has none.
    const SolveTrace* solve = nullptr;
    const Replay* replay = nullptr;

    /// Arithmetic, comparisons, && and ||, and functions such as abs and max. NaN if a value does not exist.
    double evaluate(const std::string& expression) const;
    bool holds(const std::string& claim) const;
};

/// Every name is known, but has no value yet.
Facts factsBeforeRuns(const std::vector<std::string>& runNames);

/// These throw InputError for a faulty expression, or one that names no value of these runs.
void checkExpression(const std::string& expression, const std::vector<std::string>& runNames);
void checkText(std::string_view text, const std::vector<std::string>& runNames);

bool canNameRun(const std::string& name);

}  // namespace ipmscope
