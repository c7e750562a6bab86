#pragma once

#include <algorithm>

#include "core/ipm/stopping_rule.hpp"

namespace ipmscope {

/// The test of Algorithm IPM-I: M_x, M_s ≤ M, and both infeasibilities fall by the factor 1 − ωα.
class IpmIRule final : public StoppingRule {
public:
    explicit IpmIRule(const SolverSettings& settings) : constants_(settings.ipmI) {}

    bool stops(History history, const SolveContext& context) const override {
        const InnerRecord& newest = history.back();
        const double factor = 1 - constants_.omega() * *newest[Quantity::AlphaX];
        // An infeasibility at rounding level cannot fall further, and need not.
        const auto falls = [&](Quantity quantity, const Infeasibility& before) {
            return newest[quantity].value_or(0) <= std::max(factor * before.current, 0.1 * before.asked);
        };
        return newest[Quantity::Mx].value_or(0) <= constants_.M &&
               newest[Quantity::Ms].value_or(0) <= constants_.M && falls(Quantity::PrimalInf, context.primal) &&
               falls(Quantity::DualInf, context.dual);
    }

private:
    IpmISettings constants_;
};

}  // namespace ipmscope
