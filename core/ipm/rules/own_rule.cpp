#include <fmt/format.h>

#include "core/ipm/rules/named_rule.hpp"

namespace ipmscope {
namespace {

/// The settings of a run that is only shown lack the function, and never ask it.
class OwnRule final : public NamedRule {
public:
    explicit OwnRule(const SolverSettings& settings) : own_(settings.ownRule) {}

    bool stops(History history, const SolveContext& context) const override {
        return own_ && own_->stops(history, context);
    }
    std::optional<int> needsIndicatorsFrom() const override { return own_ ? own_->needsIndicatorsFrom() : 1; }
    bool needsRitzValues() const override { return own_ && own_->needsRitzValues(); }
    std::vector<std::string> namesRead() const override { return {}; }
    std::string explainStop(const EndedSolve& solve) const override {
        return fmt::format("Your own rule ended it at iteration {}.{}", solve.end.iterations,
                           solve.residualRemark());
    }

private:
    std::shared_ptr<const StoppingRule> own_;
};

}  // namespace

const RuleKind& ownRuleKind() {
    static const RuleKind kind{ownChoice, "Stop when your own function says so.", makeFromSettings<OwnRule>};
    return kind;
}

}  // namespace ipmscope
