#pragma once

#include <array>

#include "core/ipm/problem.hpp"

namespace ipmscope {

/// Notices when the outer iterations stop making progress, and under a safeguard tightens the inner solves.
class ProgressWatch {
public:
    /// Whether these settings let a run be tightened and begun again.
    static bool isSafeguarded(const SolverSettings& settings);

    void note(const Assessment& assessment, const Residuals& residuals, const SolverSettings& settings);

    /// Whether the safeguard should try another start.
    bool isStuck(const SolverSettings& settings) const;
    /// Forgets the progress so far, and keeps the inner solves tight.
    void beginAgain();
    bool hasStalled(const SolverSettings& settings) const;
    /// Whether progress has ever paused for several iterations.
    bool hasFaltered() const { return hasFaltered_; }
    int idleIterations() const { return idle_; }
    /// The factor on ε and the residual tolerances.
    double tightening() const { return tightening_; }

private:
    /// The largest primal residual, dual residual and complementarity so far.
    std::array<double, 3> largest_{};
    /// The least value so far of the one of those that lags furthest, relative to its largest.
    double best_ = infinity;
    int idle_ = 0;
    double tightening_ = 1;
    bool hasFaltered_ = false;
};

}  // namespace ipmscope
