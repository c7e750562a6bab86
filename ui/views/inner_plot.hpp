#pragma once

#include "core/ipm/stopping_rule.hpp"
#include "core/study/runs/run.hpp"
#include "ui/plots/plot_model.hpp"

namespace ipmscope {

/// The paper's Figure 1 for one solve: the residual against all that matters to the IPM. `records` may go on past
/// the stop. With `preview`, it also shows where those settings would have stopped.
PlotModel innerPlot(const Run& run, const SolveTrace& solve, History records,
                    const std::optional<SolverSettings>& preview, bool marksOtherRules);

/// A plot without panes over so many of a solve's iterations, with its stop marked.
PlotModel solveFrame(const SolveTrace& solve, std::size_t count);

/// An empty curve with a quantity's symbol, stroke and meaning.
Curve curveFor(Quantity quantity);

/// Such as "Outer 6, predictor".
QString solveTitle(SolveId id);

}  // namespace ipmscope
