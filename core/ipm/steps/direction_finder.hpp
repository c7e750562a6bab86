#pragma once

#include "core/ipm/inner/inner_solver.hpp"

namespace ipmscope {

/// Builds the direction of one outer iteration: a predictor, then its correctors.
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
    /// Adds what it has spent since the last call to the record's totals.
    void addTotalsTo(OuterRecord& record);
    long long iterationsToAdd() const { return spent_.innerIterations; }
    StopReason lastReason() const { return lastReason_; }

private:
    void aimPredictor(double target);
    /// Mehrotra's, after a predictor that aimed at zero. Returns the target that he derives from that.
    double aimSecondOrder(Steps steps);
    void aimCorrector(double target, Steps steps);
    void addToAim(std::size_t k, double rMu);
    void count(const Effort& effort);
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
    double unitOfWork_;
    /// What `addTotalsTo` has still to add.
    OuterRecord spent_{};
    double multiplications_ = 0;
    long long productsAdded_ = 0;
    StopReason lastReason_ = StopReason::Residual;
};

}  // namespace ipmscope
