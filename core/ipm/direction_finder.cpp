#include "core/ipm/direction_finder.hpp"

#include <algorithm>

#include "core/support/error.hpp"

namespace ipmscope {
namespace {

bool helps(Steps before, Steps after) {
    const bool raisesOne = after.x >= 1.01 * before.x || after.s >= 1.01 * before.s;
    return raisesOne && after.x >= 0.7 * before.x && after.s >= 0.7 * before.s;
}

bool failedAtOnce(const SolveRecord& record) {
    return record.iterations == 0 && record.reason != StopReason::ZeroRightHandSide &&
           record.reason != StopReason::Factorised;
}

}  // namespace

DirectionFinder::DirectionFinder(const Problem& problem, const BoundPairs& pairs, const Point& point,
                                 const Residuals& residuals, const SolverSettings& settings,
                                 const StoppingRule& rule, Observer& observer, Stopwatch& clock,
                                 const std::stop_token& stop)
    : settings_(settings),
      observer_(observer),
      clock_(clock),
      system_(makeNewtonSystem(problem, settings, stop)),
      inner_(*system_, rule, settings, observer, clock, stop),
      direction_(problem.program(), pairs),
      trial_{problem.program(), pairs, point, residuals, direction_} {}

std::optional<Steps> DirectionFinder::find(SolveContext context, double target, double& tuning) {
    updateBarrier(context.tightening);
    system_->update(D_, context.mu, tuning * context.tightening);

    aimPredictor(settings_.centring.predictorShare * target);
    const SolveRecord predictor = solve(context, std::nullopt, tuning);
    if (failedAtOnce(predictor)) return std::nullopt;
    Steps steps{predictor.alphaX, predictor.alphaS};

    const bool judged = settings_.preset == Preset::Standard;
    while (wantsCorrector(++context.id.solve, steps)) {
        if (judged) uncorrected_ = direction_;
        aimCorrector(target, steps);
        const SolveRecord corrector = solve(context, judged ? std::optional(steps) : std::nullopt, tuning);
        if (!corrector.kept) {
            direction_ = *uncorrected_;
            break;
        }
        steps = {corrector.alphaX, corrector.alphaS};
    }
    return steps;
}

bool DirectionFinder::wantsCorrector(int number, Steps steps) const {
    if (number > settings_.correctors || trial_.pairs.size() == 0) return false;
    return (number == 1 && settings_.preset == Preset::Paper) || std::min(steps.x, steps.s) <= 0.99;
}

SolveRecord DirectionFinder::solve(const SolveContext& context, std::optional<Steps> before, double& tuning) {
    SolveRecord record = inner_.solve(rhs_, direction_, trial_, context);
    record.kept = !before || helps(*before, {record.alphaX, record.alphaS});
    iterations_ += record.iterations;
    lastReason_ = record.reason;
    tuning = system_->retuned(tuning, record.iterations);
    clock_.exclude([&] { observer_.solveEnded(record, trial_); });
    if (record.reason == StopReason::Cancelled) throw Cancelled();
    inner_.lookPastStop(direction_, trial_, record);
    return record;
}

void DirectionFinder::updateBarrier(double tightening) {
    const auto& [program, pairs, point, residuals, direction] = trial_;
    D_.resize(program.variables());
    // It holds back variables that have far to go, so it shrinks as they grow, and when progress slows.
    for (std::size_t j = 0; j < D_.size(); ++j)
        D_[j] = tightening * program.primalRegularisation / std::clamp(std::abs(point.x[j]), 1.0, 1e8);
    for (std::size_t k = 0; k < pairs.size(); ++k) D_[pairs.variable[k]] += point.s[k] / point.t[k];
}

void DirectionFinder::aimPredictor(double target) {
    const auto& [program, pairs, point, residuals, direction] = trial_;
    fill(direction_.storage(), 0);
    rhs_.rP = residuals.rP;
    rhs_.h = residuals.rD;
    for (std::size_t k = 0; k < pairs.size(); ++k) {
        const double rMu = direction_.rMu[k] = target - point.t[k] * point.s[k];
        rhs_.h[pairs.variable[k]] -= pairs.sign[k] * (rMu - point.s[k] * residuals.rB[k]) / point.t[k];
    }
}

void DirectionFinder::aimCorrector(double target, Steps steps) {
    const auto& [program, pairs, point, residuals, direction] = trial_;
    const Steps bolder{std::min(1.0, 1.5 * steps.x + 0.3), std::min(1.0, 1.5 * steps.s + 0.3)};
    const PairChanges changes(trial_);
    fill(rhs_.rP, 0);
    fill(rhs_.h, 0);
    for (std::size_t k = 0; k < pairs.size(); ++k) {
        // Two factors below zero have a product that looks too large. Pulling it down would drive both further
        // through their bounds, and every later step would shrink to nothing.
        const double product = changes.product(k, bolder);
        const double v = point.t[k] + bolder.x * changes.dt(k) < 0 ? -std::abs(product) : product;
        const double rMu = std::clamp(std::clamp(v, 0.2 * target, 5 * target) - v, -5 * target, 10 * target);
        direction_.rMu[k] += rMu;
        rhs_.h[pairs.variable[k]] -= pairs.sign[k] * rMu / point.t[k];
    }
}

}  // namespace ipmscope
