#include "core/ipm/ipm_i_step.hpp"

#include <algorithm>

#include "core/ipm/indicators.hpp"

namespace ipmscope {
namespace {

template <class Product>
bool isCentred(std::size_t pairCount, const Product& product, double mu, double gamma) {
    for (std::size_t k = 0; k < pairCount; ++k) {
        if (product(k) < gamma * mu || product(k) > mu / gamma) return false;
    }
    return true;
}

}  // namespace

void moveIntoNeighbourhood(Point& point, const IpmISettings& constants) {
    const double mu = point.mu();
    const auto product = [&](std::size_t k) { return point.t[k] * point.s[k]; };
    if (isCentred(point.t.size(), product, mu, constants.gamma)) return;
    for (std::size_t k = 0; k < point.t.size(); ++k) point.s[k] = mu / point.t[k];
}

double ipmIStep(const Trial& trial, const IpmISettings& constants, const SolveContext& context) {
    if (trial.pairs.size() == 0) return 1;
    const PairChanges changes(trial);
    IndicatorMeter meter;
    const auto isAcceptable = [&](double alpha) {
        InnerRecord next;
        meter.measureAt(trial, {alpha, alpha}, next);
        const double mu = *next[Quantity::Mu];
        const auto keepsUp = [&](Quantity quantity, const Infeasibility& infeasibility) {
            const double allowed = constants.beta * infeasibility.initial * mu / context.initialMu;
            return next[quantity].value_or(0) <= std::max(allowed, infeasibility.asked);
        };
        const auto product = [&](std::size_t k) { return changes.product(k, {alpha, alpha}); };
        return mu <= (1 - 0.01 * alpha) * context.mu && keepsUp(Quantity::PrimalInf, context.primal) &&
               keepsUp(Quantity::DualInf, context.dual) &&
               isCentred(trial.pairs.size(), product, mu, constants.gamma);
    };

    const Ratios ratios = ratiosOf(trial);
    const double steepest = -std::min(ratios.leastT, ratios.leastS);
    double alpha = steepest < 1 ? 1 : stepsOf(trial, ratios, true).x;
    while (alpha > 1e-14 && !isAcceptable(alpha)) alpha *= 0.95;
    return alpha > 1e-14 ? alpha : 0;
}

double lemmaStep(const IpmISettings& constants, double M) {
    const double sigma = constants.sigma;
    const double gamma = constants.gamma;
    const double numerator = std::min({sigma * gamma * (1 - gamma) / (1 + gamma * gamma), sigma * (1 - gamma) / 2,
                                       0.99 - sigma, constants.delta});
    return std::min(1.0, numerator / (M * M));
}

}  // namespace ipmscope
