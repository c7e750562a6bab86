#include "core/ipm/steps/direction_finder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/ipm/each_pair.hpp"
#include "core/ipm/newton/barrier.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

// Gondzio's centrality correctors, with the constants of the authors' tomography code.

/// A corrector aims at steps of this factor times the present ones, plus the increment.
constexpr double bolderFactor = 1.5;
constexpr double bolderIncrement = 0.3;
/// In units of the target: the products that it leaves alone, and the most that it pulls one down or up.
constexpr double leastProduct = 0.2;
constexpr double mostProduct = 5;
constexpr double mostPullDown = 5;
constexpr double mostPullUp = 10;
/// Steps above this need no corrector.
constexpr double longEnough = 0.99;

bool helps(Steps before, Steps after) {
    // One step must gain noticeably, and the other may pay for it, within reason.
    constexpr double leastGain = 1.01;
    constexpr double leastKept = 0.7;
    const bool raisesOne = after.x >= leastGain * before.x || after.s >= leastGain * before.s;
    return raisesOne && after.x >= leastKept * before.x && after.s >= leastKept * before.s;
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
      trial_{problem.program(), pairs, point, residuals, direction_},
      unitOfWork_(multiplicationsOfProduct(problem.program())) {}

void DirectionFinder::count(const Effort& effort) {
    spent_.operatorProducts += effort.products;
    spent_.failedPreconditioners += effort.hasFailed ? 1 : 0;
    multiplications_ += effort.multiplications;
    if (effort.size > 0) spent_.preconditionerSize = effort.size;
}

void DirectionFinder::addTotalsTo(OuterRecord& record) {
    const OuterRecord spent = std::exchange(spent_, {});
    const long long products = spent.operatorProducts + inner_.products() - productsAdded_;
    productsAdded_ = inner_.products();
    record.innerIterations += spent.innerIterations;
    record.operatorProducts += products;
    record.work =
        record.work.value_or(0) + static_cast<double>(products) + std::exchange(multiplications_, 0) / unitOfWork_;
    record.solves += spent.solves;
    record.solvesAtLimit += spent.solvesAtLimit;
    record.failedPreconditioners += spent.failedPreconditioners;
    if (spent.preconditionerSize) record.preconditionerSize = spent.preconditionerSize;
}

std::optional<Steps> DirectionFinder::find(SolveContext context, double target, double& tuning) {
    setBarrierDiagonal(trial_, context.tightening, D_);
    system_->update(D_, context.mu, tuning * context.tightening);

    if (context.id.outer == 1) count(system_->onlyOnce());
    count(system_->lastUpdate());
    const bool isMehrotras = settings_.correctorKind != CorrectorKind::Centrality && trial_.pairs.size() > 0;
    aimPredictor(isMehrotras ? 0 : settings_.centring.predictorShare * target);
    const SolveRecord predictor = solve(context, std::nullopt, tuning);
    if (failedAtOnce(predictor)) return std::nullopt;
    Steps steps{predictor.alphaX, predictor.alphaS};

    if (isMehrotras) {
        ++context.id.solve;
        target = aimSecondOrder(steps);
        const SolveRecord corrector = solve(context, std::nullopt, tuning);
        steps = {corrector.alphaX, corrector.alphaS};
    }
    const bool judged = settings_.choices().correctors == Correctors::Judged;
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
    if (number > settings_.mostCorrectors() || trial_.pairs.size() == 0) return false;
    return (number == 1 && settings_.choices().correctors == Correctors::Paper) ||
           std::min(steps.x, steps.s) <= longEnough;
}

SolveRecord DirectionFinder::solve(const SolveContext& context, std::optional<Steps> before, double& tuning) {
    SolveRecord record = inner_.solve(rhs_, direction_, trial_, context);
    record.kept = !before || helps(*before, {record.alphaX, record.alphaS});
    spent_.innerIterations += record.iterations;
    ++spent_.solves;
    spent_.solvesAtLimit += record.reason == StopReason::Limit ? 1 : 0;
    multiplications_ += std::max(1, record.iterations) * system_->lastUpdate().ofApplying;
    lastReason_ = record.reason;
    tuning = system_->retuned(tuning, record.iterations);
    clock_.exclude([&] { observer_.solveEnded(record, trial_); });
    if (record.reason == StopReason::Cancelled) throw Cancelled();
    inner_.lookPastStop(direction_, trial_, record);
    return record;
}

void DirectionFinder::aimPredictor(double target) {
    const Point& point = trial_.point;
    const Residuals& residuals = trial_.residuals;
    fill(direction_.storage(), 0);
    resizeShared(rhs_.rP, residuals.rP.size());
    resizeShared(rhs_.h, residuals.rD.size());
    copy(residuals.rP, rhs_.rP);
    copy(residuals.rD, rhs_.h);
    forEachPair(trial_.pairs, [&](std::size_t k, std::size_t j, double sign, double /*bound*/) {
        const double rMu = direction_.rMu[k] = target - point.t[k] * point.s[k];
        rhs_.h[j] -= sign * (rMu - point.s[k] * residuals.rB[k]) / point.t[k];
    });
}

double DirectionFinder::aimSecondOrder(Steps steps) {
    const auto& [program, pairs, point, residuals, direction] = trial_;
    const PairChanges changes(trial_);
    double products = 0;
    for (std::size_t k = 0; k < pairs.size(); ++k) products += changes.product(k, steps);
    const double mu = point.mu();
    const double target = mu * std::pow(std::min(1.0, products / static_cast<double>(pairs.size()) / mu), 3);
    fill(rhs_.rP, 0);
    fill(rhs_.h, 0);
    for (std::size_t k = 0; k < pairs.size(); ++k) {
        addToAim(k, target - changes.dt(k) * changes.ds(k));
    }
    return target;
}

void DirectionFinder::addToAim(std::size_t k, double rMu) {
    direction_.rMu[k] += rMu;
    rhs_.h[trial_.pairs.variable[k]] -= trial_.pairs.sign[k] * rMu / trial_.point.t[k];
}

void DirectionFinder::aimCorrector(double target, Steps steps) {
    const auto& [program, pairs, point, residuals, direction] = trial_;
    const Steps bolder{std::min(1.0, bolderFactor * steps.x + bolderIncrement),
                       std::min(1.0, bolderFactor * steps.s + bolderIncrement)};
    const PairChanges changes(trial_);
    fill(rhs_.rP, 0);
    fill(rhs_.h, 0);
    for (std::size_t k = 0; k < pairs.size(); ++k) {
        // Two factors below zero have a product that looks too large. Pulling it down would drive both further
        // through their bounds, and every later step would shrink to nothing.
        const double product = changes.product(k, bolder);
        const double v = point.t[k] + bolder.x * changes.dt(k) < 0 ? -std::abs(product) : product;
        const double rMu = std::clamp(std::clamp(v, leastProduct * target, mostProduct * target) - v,
                                      -mostPullDown * target, mostPullUp * target);
        addToAim(k, rMu);
    }
}

}  // namespace ipmscope
