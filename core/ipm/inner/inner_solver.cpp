#include "core/ipm/inner/inner_solver.hpp"

#include <algorithm>

#include "core/ipm/inner/gain.hpp"
#include "core/ipm/steps/outer_step.hpp"

namespace ipmscope {
namespace {

/// How much primal infeasibility a solve may add: little beside what there is, or beside what the outer test asks.
double harmlessError(const Infeasibility& primal) {
    constexpr double shareOfCurrent = 0.1;
    constexpr double shareOfAsked = 0.01;
    return std::max(shareOfCurrent * primal.current, shareOfAsked * primal.asked);
}

StopReason reasonFor(Breakdown breakdown) {
    switch (breakdown) {
    case Breakdown::ZeroRightHandSide: return StopReason::ZeroRightHandSide;
    case Breakdown::ExactSolution: return StopReason::ExactSolution;
    case Breakdown::NonPositiveCurvature: return StopReason::NonPositiveCurvature;
    case Breakdown::IndefinitePreconditioner: return StopReason::IndefinitePreconditioner;
    case Breakdown::NonFinite: break;
    }
    return StopReason::NonFinite;
}

}  // namespace

bool InnerSolver::needsProducts(int outer) const {
    if (outerStepOf(settings_).traits().readsProducts) return true;
    if (system_.isDirect()) return false;
    for (int solve = 0; solve <= settings_.mostCorrectors(); ++solve) {
        if (observer_.detail({outer, solve}) != Detail::Totals) return true;
    }
    return rule_.needsIndicatorsFrom().has_value();
}

SolveRecord InnerSolver::solve(const NewtonRhs& rhs, Direction& direction, const Trial& trial,
                               SolveContext context) {
    history_.clear();
    lanczos_ = {};
    detail_ = observer_.detail(context.id);
    // Each solve starts afresh: the last direction is no reliable start, and recycling Krylov spaces saves at most
    // 4%.
    const bool withProducts = needsProducts(context.id.outer);
    const std::optional<Breakdown> breakdown = system_.start(rhs, direction, withProducts);
    if (const double error = system_.primalErrorOfUnitResidual(); settings_.residualCeiling && error > 0) {
        context.residualCeiling = std::min(1.0, harmlessError(context.primal) / error);
    }
    if (context.id.solve == 0) gainSoFar_ = 0;
    context.gainBefore = gainSoFar_;
    context.costOfUpdate = system_.costOfUpdate();
    context.rhsNorm = breakdown ? std::nullopt : system_.rhsNorm();
    context_ = context;
    clock_.exclude([&] { observer_.solveStarted(context_); });

    StopReason reason = StopReason::Factorised;
    if (breakdown) {
        reason = reasonFor(*breakdown);
    } else if (!system_.isDirect()) {
        reason = iterate(trial);
        if (withProducts && !history_.empty()) noteGain(trial);
    }
    system_.complete();
    const Steps steps = stepsOf(trial, ratiosOf(trial), settings_.commonStep);
    return {static_cast<int>(history_.size()), reason, system_.residual(), steps.x, steps.s};
}

StopReason InnerSolver::iterate(const Trial& trial) {
    while (!stop_.stop_requested()) {
        if (const auto breakdown = system_.step()) return reasonFor(*breakdown);
        recordIteration(trial, false);
        if (const auto reason = reasonToStop(rule_, settings_, history_, context_)) return *reason;
    }
    return StopReason::Cancelled;
}

void InnerSolver::measure(const Trial& trial, InnerRecord& record) {
    if (!system_.measure(trial, settings_.commonStep, record)) meter_.measure(trial, settings_.commonStep, record);
}

void InnerSolver::noteGain(const Trial& trial) {
    InnerRecord last = history_.back();
    // A corrector must know the same whether or not anyone watched the solve before it.
    if (!last[Quantity::DualInf]) measure(trial, last);
    gainSoFar_ = gainOf(last, context_).value_or(0);
}

void InnerSolver::noteSpectrum(InnerRecord& record) {
    if (record.inner > LanczosMatrix::mostSteps) return;
    const LanczosColumn column = system_.lanczos();
    lanczos_.add(column);
    const Interval ends = lanczos_.ends();
    record.ritzMin = ends.least;
    record.ritzMax = ends.most;
    record.lanczosAlpha = column.alpha;
    record.lanczosBeta = column.beta;
    record.lanczosNextBeta = column.nextBeta;
}

void InnerSolver::recordIteration(const Trial& trial, bool pastStop) {
    InnerRecord& record = history_.emplace_back();
    record.inner = static_cast<int>(history_.size());
    record.pastStop = pastStop;
    record[Quantity::Residual] = system_.residual();
    if (const auto share = system_.shareOfFall()) record[Quantity::Energy] = record.inner * *share;

    record.fall = system_.lastFall();
    const std::optional<int> neededFrom = rule_.needsIndicatorsFrom();
    if (detail_ != Detail::Totals || (neededFrom && record.inner >= *neededFrom)) {
        measure(trial, record);
        addVariations(history_, settings_.window);
        addGain(history_, context_, payoffVersion_);
    }
    if (ruleNeedsRitzValues_) noteSpectrum(record);
    if (detail_ == Detail::Totals) return;
    clock_.exclude([&] {
        if (!ruleNeedsRitzValues_) noteSpectrum(record);
        if (observer_.readsTrials()) system_.complete();
        observer_.innerIteration(record, trial);
    });
}

void InnerSolver::lookPastStop(Direction& direction, const Trial& trial, const SolveRecord& ended) {
    if (detail_ != Detail::PastStop || !ended.isCutShort()) return;
    clock_.exclude([&] {
        const Vector kept(direction.storage().begin(), direction.storage().end());
        const long long productsBefore = system_.products();
        while (!stop_.stop_requested() && history_.back().inner < settings_.maxInner &&
               system_.residual() > residualTolerance(settings_, context_) && !system_.step()) {
            recordIteration(trial, true);
        }
        productsPastStops_ += system_.products() - productsBefore;
        copy(kept, direction.storage());
    });
}

}  // namespace ipmscope
