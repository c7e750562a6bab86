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

/// A plot without panes over so many of a solve's iterations, with its stop marked.
PlotModel solveFrame(const SolveTrace& solve, std::size_t count);

/// A plot without panes over these outer iterations.
PlotModel outerFrame(Range iterations);

/// Says so where the primal infeasibility would be.
void noteNoEqualities(PaneModel& pane);

/// The first iteration at which a rule with these markers can stop a solve; zero if it has no itstart.
int earliestStop(const SolverSettings& settings, const Markers& markers);

/// An empty curve with a quantity's symbol, stroke and meaning.
Curve curveFor(Quantity quantity);

/// Such as "Outer iteration 6, predictor".
QString solveTitle(SolveId id);
/// Such as "15 inner iterations".
QString innerCount(const SolveTrace& solve);

}  // namespace ipmscope
