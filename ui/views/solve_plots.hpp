#pragma once

#include "core/ipm/stopping_rule.hpp"
#include "core/study/runs/run.hpp"
#include "ui/plots/plot_model.hpp"

namespace ipmscope {

// What the plots of solves and of outer iterations share.

/// The line at which a finished solve stopped.
Guide stopMark(const SolveTrace& solve);
/// A plot without panes over so many of a solve's iterations, with its stop marked.
PlotModel solveFrame(const SolveTrace& solve, std::size_t count);

/// A plot without panes over these outer iterations.
PlotModel outerFrame(Range iterations);

/// Says so where the primal infeasibility would be.
void noteNoEqualities(PaneModel& pane);

/// An empty curve with a quantity's symbol, stroke and meaning.
Curve curveFor(Quantity quantity);

/// Such as "Outer iteration 6, predictor".
QString solveTitle(SolveId id);
/// Such as "15 inner iterations".
QString innerCount(const SolveTrace& solve);

}  // namespace ipmscope
