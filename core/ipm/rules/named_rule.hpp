#pragma once

#include "core/ipm/solver_option.hpp"
#include "core/ipm/steps/outer_step.hpp"
#include "core/ipm/stopping_rule.hpp"

namespace ipmscope {

/// A solve that has ended, with its records up to the stop if they were kept.
struct EndedSolve {
    const SolveContext& context;
    const SolveRecord& end;
    History records;

    /// The record so many iterations before the stop; without values if it was not kept.
    InnerRecord recordAt(int before = 0) const;
    /// They must have been kept.
    History upToStop() const { return records.first(static_cast<std::size_t>(end.iterations)); }
    /// " The residual was still …", unless the solve comes from a trace without one.
    std::string residualRemark() const;
};

/// A level that a rule waits for a quantity to cross.
struct Threshold {
    Quantity of;
    double at;
    std::string symbol;
    /// The option that moves it, if it can be dragged.
    std::string option{};
    bool isTightened = false;
};

/// What a plot of one solve draws for its rule.
struct Markers {
    std::vector<Threshold> thresholds{};
    /// The iteration before which the user has told it not to stop.
    std::optional<int> itstart{};
};

/// Something that a rule watches and that is no Quantity: a value for each record, or NaN.
struct WatchedCurve {
    std::string name;
    std::vector<double> values{};
};

/// A rule that users can choose by name, and that can say what it did.
class NamedRule : public StoppingRule {
public:
    /// Why it ended this solve, in a sentence or two with the solve's own numbers.
    virtual std::string explainStop(const EndedSolve& solve) const = 0;
    /// What it was still waiting for when something else ended the solve; it may be nothing.
    virtual std::string explainWait(const EndedSolve& /*solve*/) const { return {}; }
    /// The quantity that held up its stop the longest.
    virtual std::optional<Quantity> lastToSettle(const EndedSolve& /*solve*/) const { return std::nullopt; }
    virtual Markers markers(const SolveContext& /*context*/) const { return {}; }
    virtual std::vector<WatchedCurve> curves(History /*records*/, const SolveContext& /*context*/) const {
        return {};
    }
    /// The columns of a trace that it reads.
    virtual std::vector<std::string> namesRead() const = 0;
    /// For a rule that only sets a residual tolerance, from its first option; else zero.
    virtual double tolerance(const SolveContext& /*context*/) const { return 0; }
};

/// An option of a rule that is worth sweeping and tuning.
struct TunedOption {
    std::string name;
    /// What the window offers to sweep.
    std::string usualList;
    /// All the values that Tune may try, in order; it begins with those from `first` to `last`.
    std::vector<double> ladder;
    double first;
    double last;
    /// No value below this differs from it in effect.
    double (*floor)(const SolverSettings&) = nullptr;
};

/// All that the programs know of a rule. Its own file fills this in, and `registry.cpp` lists it.
struct RuleKind {
    std::string name;
    /// For the glossary.
    std::string summary;
    std::unique_ptr<NamedRule> (*make)(const SolverSettings&);
    /// Rules may share an option.
    std::vector<SolverOption> options{};
    const OuterStep* step = &longStep();
    /// Whether it reads what MINRES does not give.
    bool needsCg = false;
    std::vector<TunedOption> tuned{};
    /// For a rule that reads only some of its options, depending on the others.
    bool (*readsOption)(const SolverSettings&, std::string_view) = nullptr;

    bool takes(std::string_view option) const;
};

template <class Rule>
std::unique_ptr<NamedRule> makeFromSettings(const SolverSettings& settings) {
    return std::make_unique<Rule>(settings);
}

const std::vector<RuleKind>& ruleKinds();
/// For the settings' `ownRule`. Only a program can choose it, so it is not among `ruleKinds()`.
const RuleKind& ownRuleKind();

/// These throw InputError if there is no such rule.
const RuleKind& ruleKind(const std::string& name);
std::unique_ptr<NamedRule> makeNamedRule(const SolverSettings& settings);

/// Overrides the settings that the rule's outer step has its own values for. Throws InputError if the rule does not
/// go with the rest.
void settleForRule(SolverSettings& settings);
/// Throws InputError if the rule reads what our own solves under these settings do not record.
void checkRuleReadsOwnRecords(const SolverSettings& settings);

bool isOptionOfARule(std::string_view option);

/// Whether it is an option of the rules that has no effect under these settings.
bool isIdleOption(const SolverSettings& settings, std::string_view option);
/// For such an option; else empty.
std::string idleOptionNotice(const SolverSettings& settings, const std::string& option);

/// What Tune searches under these settings: at most two.
std::vector<TunedOption> tunedOptionsOf(const SolverSettings& settings);

/// `tol0`, which two rules take.
SolverOption firstToleranceOption();

/// Those of all rules, each once.
const std::vector<TunedOption>& tunedOptions();

/// Ours: an infeasibility this far below what the outer test asks cannot matter, and need not fall or settle.
constexpr double negligibleShareOfAsked = 0.1;

}  // namespace ipmscope
