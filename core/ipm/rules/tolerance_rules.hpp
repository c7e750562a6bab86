#pragma once

#include <algorithm>

#include "core/ipm/stopping_rule.hpp"

namespace ipmscope {

/// Leaves it to the residual tolerance.
class FixtolRule final : public StoppingRule {
public:
    explicit FixtolRule(const SolverSettings& /*settings*/) {}

    bool stops(History /*history*/, const SolveContext& /*context*/) const override { return false; }
    std::optional<int> needsIndicatorsFrom() const override { return std::nullopt; }
};

/// A residual tolerance that falls with μ.
class VartolRule final : public StoppingRule {
public:
    explicit VartolRule(const SolverSettings& settings) : tol0_(settings.tol0) {}

    double tolerance(const SolveContext& context) const {
        const double progress = context.initialMu > 0 ? std::min(1.0, context.mu / context.initialMu) : 0;
        return std::min(tol0_ * progress * context.tightening, context.residualCeiling);
    }

    bool stops(History history, const SolveContext& context) const override {
        return *history.back()[Quantity::Residual] <= tolerance(context);
    }

    std::optional<int> needsIndicatorsFrom() const override { return std::nullopt; }

private:
    double tol0_;
};

}  // namespace ipmscope
