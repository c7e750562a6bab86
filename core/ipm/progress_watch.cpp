#include "core/ipm/progress_watch.hpp"

#include <algorithm>

#include "core/ipm/steps/outer_step.hpp"

namespace ipmscope {
namespace {

/// An iteration is idle unless the lagging measure falls below this share of its best so far.
constexpr double progressShare = 0.9;
/// After each so many idle iterations the inner solves are tightened by the factor, down to the tightest.
constexpr int idleBeforeTightening = 3;
constexpr double tighteningFactor = 10;
constexpr double tightest = 1e-6;
/// A step without a proof is given up once a round of tightening has not helped.
constexpr int idleBeforeFallingBack = 2 * idleBeforeTightening;
/// By then five rounds of tightening have not helped.
constexpr int idleBeforeRestart = 5 * idleBeforeTightening;

}  // namespace

bool ProgressWatch::isSafeguarded(const SolverSettings& settings) {
    return settings.safeguard.value_or(settings.choices().safeguard) == Safeguard::TightenAndRestart &&
           outerStepOf(settings).traits().takesSafeguard;
}

void ProgressWatch::note(const Assessment& assessment, const Residuals& residuals, const SolverSettings& settings) {
    const std::array sizes{residuals.primalNorm + residuals.boundNorm, residuals.dualNorm,
                           settings.choices().test == OuterTest::Paper ? assessment.mu : assessment.gap};
    const std::array unmet{
        assessment.residualsCount && std::max(assessment.primal, assessment.bounds) > settings.tol,
        assessment.residualsCount && assessment.dual > settings.tol, assessment.complementarity > settings.tol};
    double lag = 0;
    for (std::size_t i = 0; i < sizes.size(); ++i) {
        largest_.at(i) = std::max(largest_.at(i), sizes.at(i));
        if (unmet.at(i)) lag = std::max(lag, sizes.at(i) / largest_.at(i));
    }

    if (lag < progressShare * best_) {
        best_ = lag;
        idle_ = 0;
        return;
    }
    ++idle_;
    hasFaltered_ = hasFaltered_ || idle_ >= idleBeforeFallingBack;
    if (isSafeguarded(settings) && idle_ % idleBeforeTightening == 0)
        tightening_ = std::max(tightest, tightening_ / tighteningFactor);
}

bool ProgressWatch::isStuck(const SolverSettings& settings) const {
    return isSafeguarded(settings) && idle_ >= idleBeforeRestart;
}

void ProgressWatch::beginAgain() {
    const double kept = tightening_;
    *this = {};
    tightening_ = kept;
    hasFaltered_ = true;
}

bool ProgressWatch::hasStalled(const SolverSettings& settings) const {
    return idle_ >= outerStepOf(settings).traits().patience;
}

}  // namespace ipmscope
