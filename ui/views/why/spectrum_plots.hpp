#pragma once

#include "core/ipm/stopping_rule.hpp"
#include "core/study/study.hpp"
#include "ui/plots/plot_model.hpp"

namespace ipmscope {

/// What one solve finds out about its spectrum as it goes, beside the residual. `records` may go past the stop.
PlotModel spectrumPlot(const SolveTrace& solve, History records);

/// The least and the greatest Θ_j with μ, by outer iteration.
PlotModel thetaPlot(const Run& run);

/// That, with the spectrum that each predictor found. κ and the work are shown for all visible runs.
PlotModel conditioningPlot(const Study& study);

}  // namespace ipmscope
