#include <algorithm>

#include "core/ipm/rules/indicators_rule.hpp"

namespace ipmscope {
namespace {

enum class Allowance { Scaled, Initial };
std::vector<std::string> wordsOf(Allowance /*any*/) {
    return {"scaled", "initial"};
}

Parameter allowanceParameter() {
    return {.name = "allowance",
            .label = "Allowance",
            .kind = Parameter::Kind::Choice,
            .help =
                "The scale against which the rule neighbourhood calls an infeasibility small. With initial, it is "
                "the starting infeasibility, which Mehrotra's start makes nearly zero; scaled adds the bounds' "
                "residual (primal) or ‖s‖ (dual).",
            .fallback = wordOf(Allowance::Scaled),
            .choices = wordsOf(Allowance()),
            .inOlderStudies = wordOf(Allowance::Initial)};
}

/// As the paper's rule, but an infeasibility also counts as settled once it is small enough for the central path's
/// neighbourhood, or falls nearly as fast as the exact direction would make it. Near feasibility it is the Krylov
/// residual itself, which falls for ever and would block the rule.
class NeighbourhoodRule final : public IndicatorsRule {
public:
    explicit NeighbourhoodRule(const SolverSettings& settings)
        : IndicatorsRule(settings),
          isScaled_(valueAmong<Allowance>(settings.ruleOptions, allowanceParameter()) == Allowance::Scaled) {}

    std::vector<std::string> namesRead() const override {
        std::vector<std::string> names = IndicatorsRule::namesRead();
        names.insert(names.end(), {"mu", "alpha_x", "alpha_s", "current_mu", "initial_mu"});
        return names;
    }

protected:
    bool isSettled(Quantity var, const InnerRecord& record, const SolveContext& context) const override {
        if (IndicatorsRule::isSettled(var, record, context)) return true;
        if (var != Quantity::VarP && var != Quantity::VarD) return false;

        const bool primal = var == Quantity::VarP;
        const Infeasibility& infeasibility = primal ? context.primal : context.dual;
        const double size = *record[indicatorOf(var).of];

        // The paper's (7c) lets an infeasibility lag behind μ by a factor, here that of IPM-I's default β.
        constexpr double kappa = 10;
        const double mu = std::min(record[Quantity::Mu].value_or(0), context.mu);
        const double scale = std::max(infeasibility.initial, isScaled_ ? infeasibility.scale : 0);
        const double allowed = context.initialMu > 0 ? kappa * scale * mu / context.initialMu : 0;
        if (size <= context.tightening * std::max(allowed, negligibleShareOfAsked * infeasibility.asked))
            return true;

        // The exact direction would reduce it by 1 − α. While all goes well, this asks only for the 1 − ωα of the
        // paper's (17), with ω = 1 − σ at the usual σ.
        constexpr double omega = 0.9;
        const double alpha = record[primal ? Quantity::AlphaX : Quantity::AlphaS].value_or(infinity);
        return context.tightening == 1 && size <= (1 - omega * alpha) * infeasibility.current;
    }

private:
    bool isScaled_;
};

}  // namespace

RuleKind neighbourhoodRule() {
    std::vector<SolverOption> options = IndicatorsRule::options();
    options.push_back({allowanceParameter()});
    return {.name = "neighbourhood",
            .summary =
                "Like the paper's rule (indicators), but an infeasibility need not settle once it is small enough, "
                "or falls fast enough.",
            .make = makeFromSettings<NeighbourhoodRule>,
            .options = options,
            .tuned = IndicatorsRule::tuned()};
}

}  // namespace ipmscope
