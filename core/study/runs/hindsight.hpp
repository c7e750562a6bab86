#pragma once

#include "core/ipm/stopping_rule.hpp"
#include "core/study/runs/run.hpp"

/// Questions about a solve that its records can answer afterwards.
namespace ipmscope {

/// The iteration at which a solve would have stopped under these settings; absent if beyond the records.
std::optional<int> whereItWouldStop(const SolverSettings& settings, History records, const SolveContext& context);

/// Whether it is the paper's rule, or one that builds on it.
bool watchesIndicators(const std::string& rule);

/// The indicator that held a stop up the longest; absent where the rule only waited for itstart or did not fire.
std::optional<Quantity> lastToSettle(const SolverSettings& settings, const SolveTrace& trace);

/// "predictor", or such as "corrector 2".
std::string solveName(SolveId id);

/// Why the solve stopped, in a sentence or two with its own numbers. `carriedOn` may hold its records past the
/// stop.
std::string explainStop(const SolverSettings& settings, const SolveTrace& trace, History carriedOn = {});

/// A solve from the middle of the run that shows the rule at work, as the paper's Figure 1 does; in the plane, the
/// first.
std::optional<SolveId> typicalSolve(const Run& run);

}  // namespace ipmscope
