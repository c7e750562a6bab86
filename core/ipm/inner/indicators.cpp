#include "core/ipm/inner/indicators.hpp"

#include <algorithm>
#include <cmath>

#include "core/ipm/inner/orthant_kernels.hpp"
#include "core/ipm/inner/pair_kernels.hpp"
#include "core/linalg/parallel.hpp"

namespace ipmscope {
namespace {

/// The paper's (10).
constexpr double fractionToBoundary = 0.995;

/// With x ≥ 0, t = x and no equalities to reach, each pass is one sweep over contiguous vectors.
bool isPlainOrthant(const Trial& trial) {
    return trial.pairs.orthant && !trial.program.canBeInfeasible() && trial.residuals.boundNorm == 0;
}

OrthantSlice orthantSlice(const Trial& trial, std::size_t begin, std::size_t end) {
    const auto parts = trial.direction.parts();
    return {&trial.point.t[begin], &trial.point.s[begin],
            &parts.dx[begin],      &trial.direction.rMu[begin],
            &parts.Qdx[begin],     &trial.residuals.rD[begin],
            end - begin,           parts.ATdy.empty() ? nullptr : &parts.ATdy[begin]};
}

/// `changes` has room for every Δt and then every Δs, or is empty.
PairSlice pairSlice(const Trial& trial, Span changes, std::size_t begin, std::size_t end) {
    return {&trial.pairs.variable[begin],
            &trial.pairs.sign[begin],
            &trial.point.t[begin],
            &trial.point.s[begin],
            &trial.residuals.rB[begin],
            &trial.direction.rMu[begin],
            trial.direction.parts().dx.data(),
            end - begin,
            changes.empty() ? nullptr : &changes[begin],
            changes.empty() ? nullptr : &changes[trial.pairs.size() + begin]};
}

Ratios ratiosKeeping(const Trial& trial, Span changes) {
    if (trial.pairs.size() == 0) return {};
    return sumChunks(trial.pairs.size(), [&](std::size_t begin, std::size_t end) {
        return isPlainOrthant(trial) ? orthantRatios(orthantSlice(trial, begin, end))
                                     : pairRatios(pairSlice(trial, changes, begin, end));
    });
}

}  // namespace

Ratios& Ratios::operator+=(const Ratios& other) {
    leastT = std::min(leastT, other.leastT);
    mostT = std::max(mostT, other.mostT);
    leastS = std::min(leastS, other.leastS);
    mostS = std::max(mostS, other.mostS);
    return *this;
}

double Ratios::Mx() const {
    return std::max(mostT, -leastT);
}

double Ratios::Ms() const {
    return std::max(mostS, -leastS);
}

Ratios ratiosOf(const Trial& trial) {
    return ratiosKeeping(trial, {});
}

Steps stepsOf(const Trial& trial, const Ratios& ratios, bool common) {
    if (trial.pairs.size() == 0) return {1, 1};
    const double x = fractionToBoundary / std::max(1.0, -ratios.leastT);
    const double s = fractionToBoundary / std::max(1.0, -ratios.leastS);
    return common ? Steps{std::min(x, s), std::min(x, s)} : Steps{x, s};
}

Steps recordSteps(const Trial& trial, const Ratios& ratios, bool commonStep, InnerRecord& record) {
    const Steps steps = stepsOf(trial, ratios, commonStep);
    record[Quantity::AlphaX] = steps.x;
    record[Quantity::AlphaS] = steps.s;
    if (trial.pairs.size() > 0) {
        record[Quantity::Mx] = ratios.Mx();
        record[Quantity::Ms] = ratios.Ms();
    }
    return steps;
}

void IndicatorMeter::measure(const Trial& trial, bool commonStep, InnerRecord& record) {
    sumUp(trial, recordSteps(trial, noteChanges(trial), commonStep, record), record);
}

void IndicatorMeter::measureAt(const Trial& trial, Steps steps, InnerRecord& record) {
    if (!isPlainOrthant(trial)) noteChanges(trial);
    sumUp(trial, steps, record);
}

Ratios IndicatorMeter::noteChanges(const Trial& trial) {
    if (!isPlainOrthant(trial)) changes_.resize(2 * trial.pairs.size());
    return ratiosKeeping(trial, changes_);
}

void IndicatorMeter::sumUp(const Trial& trial, Steps steps, InnerRecord& record) {
    const auto orthantPart = [&](std::size_t begin, std::size_t end) {
        return orthantSums(orthantSlice(trial, begin, end), steps);
    };
    const std::size_t pairCount = trial.pairs.size();
    const TrialSums sums =
        pairCount > 0 && isPlainOrthant(trial) ? sumChunks(pairCount, orthantPart) : generalSums(trial, steps);
    record[Quantity::DualInf] = std::sqrt(sums.squaredDualInf);
    if (pairCount > 0) record[Quantity::Mu] = sums.complementarity / static_cast<double>(pairCount);

    if (trial.program.canBeInfeasible()) {
        // p_inf = −r_P + α_x·AΔx
        const Span pInf = Span(scratch_).first(trial.program.equalities());
        copy(trial.residuals.rP, pInf);
        record[Quantity::PrimalInf] = std::sqrt(addScaledAndSquare(-steps.x, trial.direction.parts().Adx, pInf));
    }
}

TrialSums IndicatorMeter::generalSums(const Trial& trial, Steps steps) {
    scratch_.resize(std::max(trial.program.variables(), trial.program.equalities()));
    // d_inf = −r_D + α_s·(AᵀΔy + Σ sign·Δs) − α_x·QΔx
    const Span dInf = Span(scratch_).first(trial.program.variables());
    const auto parts = trial.direction.parts();
    const ConstSpan rD = trial.residuals.rD;
    if (parts.ATdy.empty()) {
        forEachIndex(dInf.size(), [=](std::size_t j) { dInf[j] = -rD[j] - steps.x * parts.Qdx[j]; });
    } else {
        forEachIndex(dInf.size(),
                     [=](std::size_t j) { dInf[j] = steps.s * parts.ATdy[j] - rD[j] - steps.x * parts.Qdx[j]; });
    }
    const BoundPairs& pairs = trial.pairs;
    const ConstSpan ds = ConstSpan(changes_).last(pairs.size());
    for (std::size_t k = 0; k < pairs.size(); ++k) dInf[pairs.variable[k]] += steps.s * pairs.sign[k] * ds[k];
    TrialSums sums;
    if (pairs.size() > 0) sums.complementarity = pairProducts(pairSlice(trial, changes_, 0, pairs.size()), steps);
    sums.squaredDualInf = dot(dInf, dInf);
    return sums;
}

double relativeChange(double before, double after) {
    if (before == 0) return after == 0 ? 0 : infinity;
    return std::abs((after - before) / before);
}

void addVariations(std::span<InnerRecord> history, int window) {
    const auto changes = static_cast<std::size_t>(window);
    if (history.size() <= changes) return;
    const std::span<InnerRecord> recent = history.last(changes + 1);
    for (const Indicator& indicator : allIndicators) {
        if (std::ranges::any_of(recent, [&](const InnerRecord& record) { return !record[indicator.of]; })) continue;
        double sum = 0;
        for (std::size_t i = 0; i < changes; ++i) {
            sum += relativeChange(*recent[i][indicator.of], *recent[i + 1][indicator.of]);
        }
        recent.back()[indicator.var] = sum / window;
    }
}

}  // namespace ipmscope
