#include <fmt/format.h>

#include <algorithm>

#include "core/ipm/rules/named_rule.hpp"
#include "core/ipm/steps/ipm_i_step.hpp"

namespace ipmscope {
namespace {

double largestRatio(const InnerRecord& record) {
    return std::max(record[Quantity::Mx].value_or(0), record[Quantity::Ms].value_or(0));
}

/// The paper's (16) and (17): M_x, M_s ≤ M, and both infeasibilities fall by the factor 1 − ωα.
class IpmIRule final : public NamedRule {
public:
    explicit IpmIRule(const SolverSettings& settings) : constants_(settings.ipmI) {}

    bool stops(History history, const SolveContext& context) const override {
        const InnerRecord& newest = history.back();
        const double factor = 1 - constants_.omega() * *newest[Quantity::AlphaX];
        const auto falls = [&](Quantity quantity, const Infeasibility& before) {
            return newest[quantity].value_or(0) <=
                   std::max(factor * before.current, negligibleShareOfAsked * before.asked);
        };
        return largestRatio(newest) <= constants_.M && falls(Quantity::PrimalInf, context.primal) &&
               falls(Quantity::DualInf, context.dual);
    }

    std::vector<std::string> namesRead() const override { return {"m_x", "m_s"}; }

    std::string explainStop(const EndedSolve& solve) const override {
        const InnerRecord last = solve.recordAt();
        return fmt::format(
            "M_x = {:.3g} and M_s = {:.3g} were within M = {:g}, and the infeasibilities fell as far as a step of "
            "{:.2g} requires.{}",
            last[Quantity::Mx].value_or(0), last[Quantity::Ms].value_or(0), constants_.M, solve.end.alphaX,
            solve.residualRemark());
    }

    std::string explainWait(const EndedSolve& solve) const override {
        const double M = largestRatio(solve.recordAt());
        if (M <= constants_.M) return {};
        return fmt::format("Even this direction has an M_x or M_s of {:.3g}, above M = {:g}.", M, constants_.M);
    }

    Markers markers(const SolveContext& /*context*/) const override {
        return {{{Quantity::Mx, constants_.M, "M"}}};
    }

private:
    IpmISettings constants_;
};

SolverOption optionOfIpmI(double IpmISettings::*constant, const std::string& name, const std::string& symbol,
                          const std::string& help, double least, double most) {
    return optionFor(
        [constant](SolverSettings& settings) -> double& { return settings.ipmI.*constant; },
        {.name = "ipmi-" + name, .label = "IPM-I " + symbol, .help = help, .least = least, .most = most});
}

}  // namespace

RuleKind ipmIRule() {
    return {"ipm-i",
            "The paper's Algorithm IPM-I: stop once M_x, M_s ≤ M and the infeasibilities fall by 1 − ωα, with "
            "ω = 1 − σ + δ.",
            makeFromSettings<IpmIRule>,
            {optionOfIpmI(&IpmISettings::M, "m", "M", "The bound on M_x and M_s under ipm-i.", 1e-3, 1e12),
             optionOfIpmI(&IpmISettings::sigma, "sigma", "σ", "Each ipm-i step aims at σ times μ.", 1e-6, 0.98),
             optionOfIpmI(&IpmISettings::gamma, "gamma", "γ",
                          "Under ipm-i every product x·s stays between γμ and μ/γ.", 1e-12, 0.999),
             optionOfIpmI(&IpmISettings::beta, "beta", "β",
                          "Under ipm-i the infeasibilities may lag behind μ by this factor.", 1, 1e12),
             optionOfIpmI(&IpmISettings::delta, "delta", "δ",
                          "Under ipm-i the infeasibilities must fall by ωα, with ω = 1 − σ + δ.", 1e-12, 0.98)},
            &ipmIStep()};
}

}  // namespace ipmscope
