#include "core/ipm/steps/ipm_i_step.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/ipm/inner/indicators.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

/// The paper's (14): a step of α must take this share of α off μ.
constexpr double armijoShare = 0.01;

/// The paper's (7b).
template <class Product>
bool isCentred(std::size_t pairCount, const Product& product, double mu, double gamma) {
    for (std::size_t k = 0; k < pairCount; ++k) {
        if (product(k) < gamma * mu || product(k) > mu / gamma) return false;
    }
    return true;
}

/// The longest step that stays in N∞(γ, β) and meets Armijo's condition on μ. Zero if there is none.
double longestStep(const Trial& trial, const IpmISettings& constants, const SolveContext& context) {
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
        return mu <= (1 - armijoShare * alpha) * context.mu && keepsUp(Quantity::PrimalInf, context.primal) &&
               keepsUp(Quantity::DualInf, context.dual) &&
               isCentred(trial.pairs.size(), product, mu, constants.gamma);
    };

    // The search finds the step to within 5%. One below the shortest would be lost in the rounding of x.
    constexpr double backtracking = 0.95;
    constexpr double shortest = 1e-14;
    const Ratios ratios = ratiosOf(trial);
    const double steepest = -std::min(ratios.leastT, ratios.leastS);
    double alpha = steepest < 1 ? 1 : stepsOf(trial, ratios, true).x;
    while (alpha > shortest && !isAcceptable(alpha)) alpha *= backtracking;
    return alpha > shortest ? alpha : 0;
}

class IpmIStep final : public OuterStep {
public:
    /// Its steps can be short for a long time and still converge.
    Traits traits() const override {
        return {.readsProducts = true, .takesSafeguard = false, .patience = 200, .mostIterations = 1000};
    }

    void settle(SolverSettings& settings) const override {
        const IpmISettings& constants = settings.ipmI;
        if (constants.delta >= constants.sigma) {
            throw InputError(fmt::format("--ipmi-delta is {}, but must be below --ipmi-sigma, {}", constants.delta,
                                         constants.sigma),
                             "ipmi-delta");
        }
        settings.correctors = 0;
        settings.correctorKind = CorrectorKind::Centrality;
        settings.commonStep = true;
        settings.centring = {.sigma = constants.sigma, .cautiousSigma = constants.sigma, .predictorShare = 1};
    }

    /// Evens out the products t∘s, if that is needed to start inside the neighbourhood.
    void adaptStart(Point& point, const SolverSettings& settings) const override {
        const double mu = point.mu();
        const auto product = [&](std::size_t k) { return point.t[k] * point.s[k]; };
        if (isCentred(point.t.size(), product, mu, settings.ipmI.gamma)) return;
        for (std::size_t k = 0; k < point.t.size(); ++k) point.s[k] = mu / point.t[k];
    }

    Steps choose(const Trial& trial, Steps /*allowed*/, const SolveContext& context, const SolverSettings& settings,
                 OuterRecord& record) const override {
        const Ratios ratios = ratiosOf(trial);
        record.lemmaM = std::max({settings.ipmI.M, ratios.Mx(), ratios.Ms()});
        record.lemmaAlpha = lemmaStep(settings.ipmI, *record.lemmaM);
        const double alpha = longestStep(trial, settings.ipmI, context);
        return {alpha, alpha};
    }
};

}  // namespace

const OuterStep& ipmIStep() {
    static const IpmIStep step;
    return step;
}

double lemmaStep(const IpmISettings& constants, double M) {
    const double sigma = constants.sigma;
    const double gamma = constants.gamma;
    const double numerator = std::min({sigma * gamma * (1 - gamma) / (1 + gamma * gamma), sigma * (1 - gamma) / 2,
                                       1 - armijoShare - sigma, constants.delta});
    return std::min(1.0, numerator / (M * M));
}

}  // namespace ipmscope
