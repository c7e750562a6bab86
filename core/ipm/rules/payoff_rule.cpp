#include <fmt/format.h>

#include <cmath>

#include "core/ipm/inner/gain.hpp"
#include "core/ipm/rules/named_rule.hpp"

namespace ipmscope {
namespace {

Parameter thetaParameter() {
    return {.name = "theta",
            .label = "θ",
            .help =
                "The rule payoff stops a solve once one more iteration would gain less than θ times what an "
                "iteration has gained on average. A larger θ stops sooner.",
            .fallback = 1.0,
            .least = 0,
            .most = 1000,
            .prominent = true,
            .slider = {{1e-2, 30}},
            .caption = "least payoff"};
}

std::string gainText(const InnerRecord& record, const SolveContext& context) {
    const double gain = record[Quantity::Gain].value_or(0);
    if (context.id.solve > 0) {
        return fmt::format("This corrector {} the gain from {:.2g} to {:.2g}",
                           gain < context.gainBefore ? "lowered" : "raised", context.gainBefore, gain);
    }
    return gain > 0 ? fmt::format("The step would make the point {:.3g} times better (a gain of {:.2g})",
                                  std::exp(gain), gain)
                    : fmt::format("The step would not improve the point (a gain of {:.2g})", gain);
}

/// Stops once the work is better spent on the next outer iteration.
class PayoffRule final : public NamedRule {
public:
    explicit PayoffRule(const SolverSettings& settings)
        : theta_(valueAmong<double>(settings.ruleOptions, thetaParameter())), version_(payoffVersionOf(settings)) {}

    bool stops(History history, const SolveContext& context) const override {
        return history.back()[Quantity::Payoff].value_or(infinity) < limit(context);
    }

    std::vector<std::string> namesRead() const override {
        return {"residual", "mu", "dual_inf", "current_mu", "initial_mu", "dual_current"};
    }

    std::string explainStop(const EndedSolve& solve) const override {
        const InnerRecord last = solve.recordAt();
        return fmt::format("{}, and one more iteration no longer paid: its payoff was {:.2g}, below {}.{}",
                           gainText(last, solve.context), last[Quantity::Payoff].value_or(0),
                           limitText(solve.context), solve.residualRemark());
    }

    std::string explainWait(const EndedSolve& solve) const override {
        const InnerRecord last = solve.recordAt();
        if (!last[Quantity::Payoff])
            return solve.context.mu > 0 ? ""
                                        : "Without bounds there is no μ, and so no gain for the rule to watch.";
        if (*last[Quantity::Payoff] < limit(solve.context)) return "The rule would have stopped here too.";
        const Payoff payoff =
            *payoffOf(solve.records.first(static_cast<std::size_t>(last.inner)), solve.context, version_);
        return fmt::format(
            "The payoff was still {:.2g}, above {}, mostly because {}.", payoff.total(), limitText(solve.context),
            payoff.ofMovement > payoff.ofResidual ? "the gain was still moving" : "of the residual that was left");
    }

    Markers markers(const SolveContext& context) const override {
        return {{{Quantity::Payoff, limit(context), "θ", "theta", context.tightening < 1}}};
    }

private:
    double limit(const SolveContext& context) const { return theta_ * context.tightening; }

    std::string limitText(const SolveContext& context) const {
        return fmt::format("θ = {:.3g}", theta_) +
               (context.tightening < 1 ? fmt::format(" tightened to {:.3g}", limit(context)) : "");
    }

    double theta_;
    int version_;
};

}  // namespace

RuleKind payoffRule() {
    return {.name = "payoff",
            .summary =
                "Stop once one more inner iteration would gain little compared with what an iteration has gained "
                "on average.",
            .make = makeFromSettings<PayoffRule>,
            .options = {{thetaParameter()}, {payoffVersionParameter()}},
            .tuned = {{"theta",
                       "0.03, 0.1, 0.3, 1, 3, 10",
                       {1e-3, 3e-3, 0.01, 0.03, 0.1, 0.2, 0.5, 1, 2, 3, 5, 10, 20, 50, 100},
                       0.1,
                       10}}};
}

}  // namespace ipmscope
