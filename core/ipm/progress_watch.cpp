#include "core/ipm/progress_watch.hpp"

#include <algorithm>

namespace ipmscope {

void ProgressWatch::note(const Assessment& assessment, const Residuals& residuals, const SolverSettings& settings) {
    const bool standard = settings.preset == Preset::Standard;
    const std::array sizes{residuals.primalNorm + residuals.boundNorm, residuals.dualNorm,
                           standard ? assessment.gap : assessment.mu};
    const std::array unmet{
        assessment.residualsCount && std::max(assessment.primal, assessment.bounds) > settings.tol,
        assessment.residualsCount && assessment.dual > settings.tol, assessment.complementarity > settings.tol};
    double lag = 0;
    for (std::size_t i = 0; i < sizes.size(); ++i) {
        largest_.at(i) = std::max(largest_.at(i), sizes.at(i));
        if (unmet.at(i)) lag = std::max(lag, sizes.at(i) / largest_.at(i));
    }

    if (lag < 0.9 * best_) {
        best_ = lag;
        idle_ = 0;
        return;
    }
    ++idle_;
    constexpr int patience = 3;
    if (standard && !settings.usesIpmI() && idle_ % patience == 0) tightening_ = std::max(1e-6, tightening_ / 10);
}

bool ProgressWatch::isStuck(const SolverSettings& settings) const {
    return settings.preset == Preset::Standard && !settings.usesIpmI() && idle_ >= 15;
}

void ProgressWatch::beginAgain() {
    const double kept = tightening_;
    *this = {};
    tightening_ = kept;
}

bool ProgressWatch::hasStalled(const SolverSettings& settings) const {
    // IPM-I's steps can be short for a long time and still converge.
    return idle_ >= (settings.usesIpmI() ? 200 : 40);
}

}  // namespace ipmscope
