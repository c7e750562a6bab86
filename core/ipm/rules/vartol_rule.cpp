#include <algorithm>

#include "core/ipm/rules/tolerance_in_force.hpp"

namespace ipmscope {
namespace {

/// A residual tolerance that falls with μ, as in the paper's section 5.
class VartolRule final : public NamedRule {
public:
    explicit VartolRule(SolverSettings settings) : settings_(std::move(settings)) {}

    double tolerance(const SolveContext& context) const override {
        const double progress = context.initialMu > 0 ? std::min(1.0, context.mu / context.initialMu) : 0;
        return std::min(settings_.tol0 * progress * context.tightening, context.residualCeiling);
    }

    bool stops(History history, const SolveContext& context) const override {
        return history.back()[Quantity::Residual].value_or(infinity) <= tolerance(context);
    }

    std::optional<int> needsIndicatorsFrom() const override { return std::nullopt; }
    std::vector<std::string> namesRead() const override { return {"residual", "current_mu", "initial_mu"}; }
    std::string explainStop(const EndedSolve& solve) const override { return explainTolerance(settings_, solve); }

private:
    SolverSettings settings_;
};

}  // namespace

SolverOption firstToleranceOption() {
    return optionFor(
        &SolverSettings::tol0,
        {.name = "tol0",
         .label = "First tolerance",
         .help =
             "The relative residual at which the rule vartol stops the first solves. Later tolerances fall with μ.",
         .least = 1e-16,
         .most = 1,
         .prominent = true,
         .slider = {{1e-6, 1}}});
}

RuleKind vartolRule() {
    return {"vartol",
            "Stop at a relative residual that falls with μ.",
            makeFromSettings<VartolRule>,
            {firstToleranceOption()}};
}

}  // namespace ipmscope
