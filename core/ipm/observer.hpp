#pragma once

#include "core/ipm/direction.hpp"
#include "core/ipm/progress_watch.hpp"
#include "core/ipm/records.hpp"

namespace ipmscope {

/// How far an outer iteration's whole direction would have moved the image, relative to its size.
struct ImageMove {
    double size = 0;
    /// Its inner iterations, and one for the residuals.
    long long work = 0;
};

/// All that one outer iteration hands to the next. A run resumed from it repeats to the last digit.
struct Checkpoint {
    Point point;
    OuterRecord record;
    double initialMu = 0;
    double initialPrimalNorm = 0;
    double initialDualNorm = 0;
    double preconditionerTuning = 1;
    ProgressWatch progress;
    int restarts = 0;
    /// Only under `imageTol`; since the last start.
    std::vector<ImageMove> moves{};
    /// As an Infeasibility's.
    double primalScale = 0;
    double dualScale = 0;
    /// The short steps in a row up to here, and under a common step the largest multiplier at the start.
    int shortSteps = 0;
    double largestFirstS = 0;
};

/// How much an observer wants to see of a solve. It never changes a result.
enum class Detail {
    Totals,      ///< no inner records
    Indicators,  ///< a full record of each inner iteration
    PastStop,    ///< and of those that would have followed, down to the residual tolerance
};

/// Watches a run, on the solver's thread. It may block; that time is not counted.
class Observer {
public:
    virtual ~Observer() = default;

    virtual Detail detail(SolveId /*id*/) const { return Detail::Totals; }
    /// False if `innerIteration` never looks at its trial, which for some problems saves writing it out.
    virtual bool readsTrials() const { return true; }
    virtual void solveStarted(const SolveContext& /*context*/) {}
    virtual void innerIteration(const InnerRecord& /*record*/, const Trial& /*trial*/) {}
    /// Comes before any records past the stop.
    virtual void solveEnded(const SolveRecord& /*record*/, const Trial& /*trial*/) {}
    virtual void outerIteration(const Checkpoint& /*state*/) {}
    virtual void searchIteration(const SearchRecord& /*record*/) {}
    /// For an infeasible problem, the weights of the rows that prove it; for an unbounded one, the ray.
    virtual void certificateFound(ConstSpan /*certificate*/) {}
};

}  // namespace ipmscope
