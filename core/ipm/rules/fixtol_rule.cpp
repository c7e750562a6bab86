#include "core/ipm/rules/tolerance_in_force.hpp"

namespace ipmscope {
namespace {

/// Leaves it to the residual tolerance.
class FixtolRule final : public NamedRule {
public:
    explicit FixtolRule(SolverSettings settings) : settings_(std::move(settings)) {}

    bool stops(History /*history*/, const SolveContext& /*context*/) const override { return false; }
    std::optional<int> needsIndicatorsFrom() const override { return std::nullopt; }
    std::vector<std::string> namesRead() const override { return {"residual"}; }
    std::string explainStop(const EndedSolve& solve) const override { return explainTolerance(settings_, solve); }

private:
    SolverSettings settings_;
};

}  // namespace

RuleKind fixtolRule() {
    return {"fixtol", "Stop at a fixed relative residual. Every other rule stops there at the latest.",
            makeFromSettings<FixtolRule>};
}

}  // namespace ipmscope
