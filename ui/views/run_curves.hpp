#pragma once

#include <functional>

#include "core/study/runs/run.hpp"
#include "ui/plots/plot_model.hpp"

namespace ipmscope {

using OuterValue = std::function<std::optional<double>(const OuterRecord&)>;

/// `curve` with a point for each outer iteration that has both values.
Curve outerCurve(Curve curve, const Run& run, const OuterValue& x, const OuterValue& y);

/// `curve` with a dot for each solve's final residual, a little to the right of its outer iteration for a
/// corrector.
Curve residualDots(Curve curve, const Run& run, const std::function<bool(const SolveTrace&)>& counts);

}  // namespace ipmscope
