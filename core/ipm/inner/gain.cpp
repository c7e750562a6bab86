#include "core/ipm/inner/gain.hpp"

#include <algorithm>
#include <cmath>

#include "core/ipm/rules/named_rule.hpp"
#include "core/support/typed_value.hpp"

namespace ipmscope {
namespace {

/// κ: how far an infeasibility may lag behind μ before it weighs as much as μ does.
constexpr double lagAllowed = 60;
/// The gain that a relative residual of 1 is taken to hold back.
constexpr double hiddenGain = 24;
/// A corrector's first iteration brings most of what it ever will, so its later ones count this much less.
constexpr double correctorDiscount = 50;
/// The share of a solve over which the gain's movement is taken.
constexpr double windowShare = 0.1;

struct PayoffConstants {
    /// What an outer iteration costs besides its solves, in inner iterations: a fixed part, and so many times the
    /// preconditioner's update.
    double fixedOverhead = 8;
    double updateWeight = 0.3;
    /// A solve that gains nothing must still be able to end.
    double gainFloor = 0.2;
    /// It makes θ = 1 the default. Stopping later would be best if gains added up, but the next solve makes good
    /// much of what this one leaves.
    double payoffUnit = 6;
};

constexpr PayoffConstants ofFirstVersion{6, 3, 0.01, 5};

double shareOfAllowance(double size, const Infeasibility& infeasibility, const SolveContext& context) {
    const double scale = std::max(infeasibility.scale, infeasibility.initial);
    const double allowance =
        std::max(lagAllowed * scale * context.mu / context.initialMu, negligibleShareOfAsked * infeasibility.asked);
    return allowance > 0 ? size / allowance : 0;
}

/// The second term counts against a point whose μ runs ahead of its infeasibility.
double logMerit(double mu, double primal, double dual, const SolveContext& context) {
    const double m = mu / context.mu;
    const double i =
        shareOfAllowance(primal, context.primal, context) + shareOfAllowance(dual, context.dual, context);
    return std::log(m + i) + std::log1p(i / m);
}

/// The gain that the solve's error costs at these steps, by what it adds to the infeasibilities.
double lostGain(const InnerRecord& record, const SolveContext& context) {
    const double left = 1 - std::min(*record[Quantity::AlphaX], *record[Quantity::AlphaS]);
    const double mu = *record[Quantity::Mu];
    const double primal = record[Quantity::PrimalInf].value_or(0);
    const double dual = *record[Quantity::DualInf];
    return logMerit(mu, primal, dual, context) - logMerit(mu, std::min(primal, left * context.primal.current),
                                                          std::min(dual, left * context.dual.current), context);
}

/// However the gain has moved, the next iteration can win little more than the error has lost, once the residual is
/// too small to change the steps.
double cappedMovement(double movement, const InnerRecord& record, const SolveContext& context) {
    if (!record[Quantity::AlphaX] || !record[Quantity::AlphaS] || !record[Quantity::Residual]) return movement;
    constexpr double ofResidual = 3;
    constexpr double ofLost = 0.5;
    const double lost = lostGain(record, context);
    return std::min(movement, ofResidual * *record[Quantity::Residual] + lost) + ofLost * lost / record.inner;
}

}  // namespace

Parameter payoffVersionParameter() {
    return {
        .name = "payoff-version",
        .label = "Version",
        .kind = Parameter::Kind::Integer,
        .help = "The version of the rule payoff. Version 1 is that of earlier releases, and gives longer solves.",
        .fallback = newestPayoff,
        .least = 1,
        .most = newestPayoff,
        .inOlderStudies = 1};
}

int payoffVersionOf(const SolverSettings& settings) {
    return valueAmong<int>(settings.ruleOptions, payoffVersionParameter());
}

std::optional<double> gainOf(const InnerRecord& record, const SolveContext& context) {
    const std::optional<double>& primal = record[Quantity::PrimalInf];
    if (!record[Quantity::Mu] || !record[Quantity::DualInf] || !(context.mu > 0 && context.initialMu > 0))
        return std::nullopt;
    const double gain = logMerit(context.mu, primal ? context.primal.current : 0, context.dual.current, context) -
                        logMerit(*record[Quantity::Mu], primal.value_or(0), *record[Quantity::DualInf], context);
    return std::isfinite(gain) ? std::optional(gain) : std::nullopt;
}

std::optional<Payoff> payoffOf(std::span<const InnerRecord> history, const SolveContext& context, int version) {
    const InnerRecord& newest = history.back();
    if (!newest[Quantity::Gain]) return std::nullopt;
    const double gain = *newest[Quantity::Gain];
    const double j = newest.inner;
    const auto window = static_cast<std::size_t>(std::max(1.0, windowShare * j));
    double least = gain;
    double most = gain;
    for (std::size_t back = 1; back <= window; ++back) {
        const std::optional<double> earlier =
            back < history.size() ? history[history.size() - 1 - back][Quantity::Gain] : context.gainBefore;
        if (!earlier) return std::nullopt;
        least = std::min(least, *earlier);
        most = std::max(most, *earlier);
    }
    const double moved = (most - least) / static_cast<double>(window);
    const double movement = version == 1 ? moved : cappedMovement(moved, newest, context);
    const auto [fixedOverhead, updateWeight, gainFloor, payoffUnit] =
        version == 1 ? ofFirstVersion : PayoffConstants();
    const double meanGain =
        payoffUnit * std::max(gain, gainFloor) / (j + fixedOverhead + updateWeight * context.costOfUpdate);
    if (context.id.solve > 0) return Payoff{movement / (correctorDiscount * meanGain)};
    return Payoff{movement / meanGain, hiddenGain * newest[Quantity::Residual].value_or(0) / (j * meanGain)};
}

void addGain(std::span<InnerRecord> history, const SolveContext& context, int version) {
    history.back()[Quantity::Gain] = gainOf(history.back(), context);
    if (const auto payoff = payoffOf(history, context, version)) history.back()[Quantity::Payoff] = payoff->total();
}

}  // namespace ipmscope
