#pragma once

#include "core/ipm/inner/gain.hpp"
#include "core/ipm/inner/indicators.hpp"
#include "core/ipm/newton/newton_system.hpp"
#include "core/ipm/observer.hpp"
#include "core/ipm/stopping_rule.hpp"
#include "core/krylov/ritz.hpp"
#include "core/support/stopwatch.hpp"

namespace ipmscope {

/// IPCG and IPMINRES: steps a Newton system, measures the indicators, and asks the rule whether to go on.
class InnerSolver {
public:
    InnerSolver(NewtonSystem& system, const StoppingRule& rule, const SolverSettings& settings, Observer& observer,
                Stopwatch& clock, std::stop_token stop)
        : system_(system),
          rule_(rule),
          settings_(settings),
          observer_(observer),
          clock_(clock),
          stop_(std::move(stop)) {}

    /// Adds the solution for `rhs` to `direction`, which is the one that `trial` views.
    SolveRecord solve(const NewtonRhs& rhs, Direction& direction, const Trial& trial, SolveContext context);

    /// Shows the observer how the last solve would have gone on, if it asks, and leaves `direction` as it was.
    void lookPastStop(Direction& direction, const Trial& trial, const SolveRecord& ended);

    /// Products that served the run, and not a look past a stop.
    long long products() const { return system_.products() - productsPastStops_; }

private:
    StopReason iterate(const Trial& trial);
    void measure(const Trial& trial, InnerRecord& record);
    void noteGain(const Trial& trial);
    void noteSpectrum(InnerRecord& record);
    void recordIteration(const Trial& trial, bool pastStop);
    /// Whether any solve of this outer iteration needs the direction's products, which correctors build on.
    bool needsProducts(int outer) const;

    NewtonSystem& system_;
    const StoppingRule& rule_;
    bool ruleNeedsRitzValues_ = rule_.needsRitzValues();
    const SolverSettings& settings_;
    int payoffVersion_ = payoffVersionOf(settings_);
    Observer& observer_;
    Stopwatch& clock_;
    std::stop_token stop_;

    IndicatorMeter meter_;
    std::vector<InnerRecord> history_;
    LanczosMatrix lanczos_;
    SolveContext context_;
    Detail detail_ = Detail::Totals;
    double gainSoFar_ = 0;
    long long productsPastStops_ = 0;
};

}  // namespace ipmscope
