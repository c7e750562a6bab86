#pragma once

#include <functional>

#include "core/study/study.hpp"
#include "ui/plots/plot_model.hpp"

namespace ipmscope {

/// A run's place in its study, and how it is drawn wherever runs stand together.
struct RunStroke {
    std::size_t index = 0;
    Stroke stroke;
};

/// More runs than this cannot be told apart.
constexpr std::size_t mostRunsDrawn = 24;

/// No two are alike. Runs that differ in one number take the ramp, and are listed in that number's order; the
/// baselines keep their colours. Of too many runs, the selected one, baselines, pinned ones and the newest come
/// first.
std::vector<RunStroke> strokesOfRuns(const Study& study);

/// Whether it is visible, and on the selected run's kind of problem.
bool isComparable(const KeptRun& kept, const Study& study);
/// Those of `strokesOfRuns` that are.
std::vector<RunStroke> runsToDraw(const Study& study, bool evenIfSelectedIsHidden = false);

using OuterValue = std::function<std::optional<double>(const OuterRecord&)>;

/// `curve` with a point for each outer iteration that has both values.
Curve outerCurve(Curve curve, const Run& run, const OuterValue& x, const OuterValue& y);

/// `curve` with a dot for each solve's final residual, a little to the right of its outer iteration for a
/// corrector.
Curve residualDots(Curve curve, const Run& run, const std::function<bool(const SolveTrace&)>& counts);

}  // namespace ipmscope
