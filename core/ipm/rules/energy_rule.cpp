#include <fmt/format.h>

#include "core/ipm/rules/named_rule.hpp"

namespace ipmscope {
namespace {

Parameter shareParameter() {
    return {.name = "energy-share",
            .label = "Share",
            .help =
                "The rule energy stops a solve once a step lowers CG's quadratic model by less than this share of "
                "the mean step.",
            .fallback = 0.1,
            .least = 0,
            .most = 1000,
            .prominent = true,
            .slider = {{1e-3, 5}}};
}

/// Nash and Sofer's rule for truncated Newton methods (1990).
class EnergyRule final : public NamedRule {
public:
    explicit EnergyRule(const SolverSettings& settings)
        : share_(valueAmong<double>(settings.ruleOptions, shareParameter())) {}

    bool stops(History history, const SolveContext& context) const override {
        const InnerRecord& newest = history.back();
        return newest.inner >= earliestStop && newest[Quantity::Energy].value_or(infinity) < limit(context);
    }

    std::optional<int> needsIndicatorsFrom() const override { return std::nullopt; }

    std::vector<std::string> namesRead() const override { return {"energy"}; }

    std::string explainStop(const EndedSolve& solve) const override {
        return fmt::format(
            "The last step lowered CG's quadratic model by {:.2g} of what a step had on average, which is below "
            "{:.2g}{}.{}",
            solve.recordAt()[Quantity::Energy].value_or(0), limit(solve.context),
            solve.context.tightening < 1 ? ", the share as tightened" : "", solve.residualRemark());
    }

    std::string explainWait(const EndedSolve& solve) const override {
        const InnerRecord last = solve.recordAt();
        if (last.inner < earliestStop)
            return fmt::format("The rule may not stop a solve before iteration {}.", earliestStop);
        return fmt::format("The last step still gained {:.2g} of what a step had on average.",
                           last[Quantity::Energy].value_or(0));
    }

    Markers markers(const SolveContext& context) const override {
        return {{{Quantity::Energy, limit(context), "share", "energy-share", context.tightening < 1}}};
    }

private:
    /// One or two steps make no average.
    static constexpr int earliestStop = 3;

    double limit(const SolveContext& context) const { return share_ * context.tightening; }

    double share_;
};

}  // namespace

RuleKind energyRule() {
    return {
        .name = "energy",
        .summary = "Nash and Sofer's rule: stop once a step of CG gains little compared with its earlier steps.",
        .make = makeFromSettings<EnergyRule>,
        .options = {{shareParameter()}},
        .needsCg = true,
        .tuned = {{"energy-share",
                   "0.01, 0.03, 0.1, 0.2, 0.5, 1",
                   {1e-5, 1e-4, 0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5},
                   0.003,
                   1}}};
}

}  // namespace ipmscope
