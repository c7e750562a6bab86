#pragma once

#include "core/ipm/direction.hpp"
#include "core/ipm/settings.hpp"

namespace ipmscope {

/// How an outer iteration aims, and how far it goes along its direction. It has no state.
class OuterStep {
public:
    struct Traits {
        /// Whether `choose` reads the products that a direction carries.
        bool readsProducts;
        /// Whether a preset's safeguard may tighten and restart.
        bool takesSafeguard;
        /// After so many outer iterations without progress, a run has stalled.
        int patience;
        /// The programs' default for `maxOuter`.
        int mostIterations;
    };

    virtual ~OuterStep() = default;

    virtual Traits traits() const = 0;
    /// Overrides the settings that it has its own values for. Throws InputError where they contradict one another.
    virtual void settle(SolverSettings& settings) const = 0;
    virtual void adaptStart(Point& /*point*/, const SolverSettings& /*settings*/) const {}
    /// Given the steps that the bounds allow. It may add to the `record` of this iteration.
    virtual Steps choose(const Trial& trial, Steps allowed, const SolveContext& context,
                         const SolverSettings& settings, OuterRecord& record) const = 0;
};

/// A predictor and correctors, then the steps of the paper's (10).
const OuterStep& longStep();

/// That of the rule which the settings name.
const OuterStep& outerStepOf(const SolverSettings& settings);

}  // namespace ipmscope
