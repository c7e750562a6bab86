#pragma once

#include "core/ipm/stopping_rule.hpp"
#include "core/study/runs/run.hpp"
#include "ui/plots/plot_model.hpp"

namespace ipmscope {

struct Markers;

/// The paper's Figure 1 for one solve: the residual against all that matters to the IPM. `records` may go on past
/// the stop. With `preview`, it also shows where those settings would have stopped.
PlotModel innerPlot(const Run& run, const SolveTrace& solve, History records,
                    const std::optional<SolverSettings>& preview, bool marksOtherRules);

/// The first iteration at which a rule with these markers can stop a solve; zero if it has no itstart.
int earliestStop(const SolverSettings& settings, const Markers& markers);

}  // namespace ipmscope
