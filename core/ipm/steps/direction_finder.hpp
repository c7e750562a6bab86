#pragma once

#include "core/ipm/inner/inner_solver.hpp"

namespace ipmscope {

/// Builds the direction of one outer iteration: a predictor, then Gondzio's centrality correctors.
class DirectionFinder {
public:
    /// `point` and `residuals` are the solver's own, and are read afresh in each iteration.
    DirectionFinder(const Problem& problem, const BoundPairs& pairs, const Point& point, const Residuals& residuals,
                    const SolverSettings& settings, const StoppingRule& rule, Observer& observer, Stopwatch& clock,
                    const std::stop_token& stop);

    /// Aims at the complementarity `target`, and returns the steps that the direction allows. Absent if the
    /// predictor broke down at once. Updates the preconditioner's `tuning`, and throws Cancelled when stopped.
    std::optional<Steps> find(SolveContext context, double target, double& tuning);

    const Trial& trial() const { return trial_; }
    long long iterations() const { return iterations_; }
    long long products() const { return inner_.products(); }
    StopReason lastReason() const { return lastReason_; }

private:
    void aimPredictor(double target);
    void aimCorrector(double target, Steps steps);
    bool wantsCorrector(int number, Steps steps) const;
    /// Solves, and judges the result against the steps `before`, if there are any.
    SolveRecord solve(const SolveContext& context, std::optional<Steps> before, double& tuning);

    const SolverSettings& settings_;
    Observer& observer_;
    Stopwatch& clock_;
    std::unique_ptr<NewtonSystem> system_;
    InnerSolver inner_;
    Direction direction_;
    std::optional<Direction> uncorrected_;
    Trial trial_;
    Vector D_;
    NewtonRhs rhs_;
    long long iterations_ = 0;
    StopReason lastReason_ = StopReason::Residual;
};

}  // namespace ipmscope
