#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/ipm/rules/formula/expression.hpp"
#include "core/ipm/rules/indicators_rule.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

Parameter formulaParameter() {
    return {.name = "stop-when",
            .label = "Formula",
            .kind = Parameter::Kind::Text,
            .help =
                "A condition of your own that stops a solve; giving it selects the rule formula. It may name any "
                "column of the trace, eps, itstart, a, b and c.",
            .fallback = "inner >= itstart && max(var_p, var_d, var_mx, var_ms) < eps",
            .check = [](std::string_view text) { parseFormula(text); }};
}

Parameter freeParameter(std::string_view letter) {
    return {.name = std::string(letter),
            .label = std::string(letter),
            .help = "A free parameter for your own stopping formula.",
            .fallback = 0.1,
            .prominent = true,
            .slider = {{1e-4, 100}}};
}

Expression formulaOf(const SolverSettings& settings) {
    return parseFormula(valueAmong<std::string>(settings.ruleOptions, formulaParameter()));
}

bool namesOption(const Expression& expression, std::string_view option) {
    return expression.name != nullptr && expression.name->option == option;
}

bool isInner(const Expression& expression) {
    return expression.name != nullptr && expression.name->name == "inner";
}

/// Those that decide at the newest record, and not at an earlier one or inside a sum.
void addComparisons(const Expression& condition, std::vector<const Expression*>& found) {
    if (condition.isComparison()) return found.push_back(&condition);
    if (condition.kind < Expression::Kind::And && condition.kind != Expression::Kind::If) return;
    for (const Expression& operand : condition.operands) addComparisons(operand, found);
}

/// The user's own condition.
class FormulaRule final : public NamedRule {
public:
    explicit FormulaRule(SolverSettings settings) : settings_(std::move(settings)), formula_(formulaOf(settings_)) {
        std::ranges::transform(freeParameters, parameters_.begin(), [&](std::string_view letter) {
            return valueAmong<double>(settings_.ruleOptions, freeParameter(letter));
        });
        addComparisons(formula_, comparisons_);
        for (const Expression* part : formula_.parts()) {
            const std::optional<Quantity> quantity = part->name != nullptr ? part->name->quantity : std::nullopt;
            if (quantity && quantity != Quantity::Residual && quantity != Quantity::Energy) firstIndicators_ = 1;
        }
    }

    bool stops(History history, const SolveContext& context) const override {
        return formula_.holdsAt(history, scopeOf(context));
    }
    std::optional<int> needsIndicatorsFrom() const override { return firstIndicators_; }

    bool needsRitzValues() const override {
        return std::ranges::any_of(namesRead(), [](const std::string& name) { return name.starts_with("ritz_"); });
    }

    std::vector<std::string> namesRead() const override {
        std::vector<std::string> names;
        for (const Expression* part : formula_.parts()) {
            if (part->name != nullptr) names.push_back(part->name->name);
            if (!part->column.empty()) names.push_back(std::string(ownColumnPrefix) + part->column);
        }
        return names;
    }

    std::string explainStop(const EndedSolve& solve) const override {
        const std::string reasons = comparisonsThat(true, solve);
        return "The formula held" + (reasons.empty() ? "." : ": " + reasons + ".") + solve.residualRemark();
    }

    std::string explainWait(const EndedSolve& solve) const override {
        if (solve.recordAt().inner == 0) return {};
        if (stops(solve.upToStop(), solve.context)) return "The formula would have stopped here too.";
        const std::string reasons = comparisonsThat(false, solve);
        return reasons.empty() ? "The formula did not hold." : "Still false: " + reasons + ".";
    }

    Markers markers(const SolveContext& context) const override {
        Markers markers;
        const InnerRecord none;
        for (const Expression* comparison : comparisons_) {
            const std::vector<Expression>& sides = comparison->operands;
            if (std::ranges::any_of(sides, isInner) &&
                std::ranges::any_of(sides, [](const Expression& side) { return namesOption(side, "itstart"); }))
                markers.itstart = settings_.itstart;
            for (const Expression& side :
                 isPlotted(*comparison) ? std::span(sides) : std::span<const Expression>()) {
                if (!side.isConstant() || std::ranges::count(markers.thresholds, side.text, &Threshold::symbol) > 0)
                    continue;
                const bool isEps = namesOption(side, "eps");
                const bool moves =
                    isEps || (side.name != nullptr && std::ranges::count(freeParameters, side.name->name) > 0);
                markers.thresholds.push_back({Quantity::VarP, side.valueAt({&none, 1}, scopeOf(context)), side.text,
                                              moves ? side.name->option : "", isEps && context.tightening < 1});
            }
        }
        return markers;
    }

    std::vector<WatchedCurve> curves(History records, const SolveContext& context) const override {
        std::vector<WatchedCurve> all;
        for (const Expression* comparison : comparisons_) {
            for (const Expression& side : comparison->operands) {
                if (!isPlotted(*comparison) || side.isConstant() ||
                    std::ranges::count(all, side.text, &WatchedCurve::name) > 0)
                    continue;
                WatchedCurve& curve = all.emplace_back(WatchedCurve{side.text});
                for (std::size_t count = 1; count <= records.size(); ++count)
                    curve.values.push_back(side.valueAt(records.first(count), scopeOf(context)));
            }
        }
        return all;
    }

private:
    FormulaScope scopeOf(const SolveContext& context) const { return {settings_, context, parameters_}; }

    static bool isPlotted(const Expression& comparison) {
        return !comparison.isConstant() && std::ranges::none_of(comparison.operands, isInner);
    }

    /// Such as "var_d < eps (0.008 against 0.01)".
    std::string comparisonsThat(bool hold, const EndedSolve& solve) const {
        std::vector<std::string> texts;
        for (const Expression* comparison : comparisons_) {
            if (solve.recordAt().inner == 0 ||
                comparison->holdsAt(solve.upToStop(), scopeOf(solve.context)) != hold)
                continue;
            const auto side = [&](std::size_t index) {
                const double value = comparison->operands[index].valueAt(solve.upToStop(), scopeOf(solve.context));
                return std::isnan(value) ? "no value" : fmt::format("{:.3g}", value);
            };
            texts.push_back(fmt::format("{} ({} against {})", comparison->text, side(0), side(1)));
        }
        return join(texts, "; ");
    }

    SolverSettings settings_;
    Expression formula_;
    std::array<double, freeParameters.size()> parameters_{};
    /// Parts of `formula_`.
    std::vector<const Expression*> comparisons_;
    std::optional<int> firstIndicators_;
};

bool formulaReads(const SolverSettings& settings, std::string_view option) {
    const Expression formula = formulaOf(settings);
    return option == formulaParameter().name || option == "window" ||
           std::ranges::any_of(formula.parts(), [&](const Expression* part) { return namesOption(*part, option); });
}

}  // namespace

RuleKind formulaRule() {
    RuleKind kind{.name = "formula",
                  .summary = "Stop once a condition of your own holds.",
                  .make = makeFromSettings<FormulaRule>,
                  .options = {{formulaParameter()}},
                  .readsOption = formulaReads};
    for (const std::string_view letter : freeParameters) {
        kind.options.push_back({freeParameter(letter)});
        kind.tuned.push_back({std::string(letter),
                              "0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1",
                              {1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 1000},
                              1e-3,
                              1});
    }
    std::ranges::copy_if(IndicatorsRule::options(), std::back_inserter(kind.options),
                         [](const SolverOption& option) { return option.parameter.name != "indicators"; });
    kind.options.push_back(firstToleranceOption());
    std::ranges::copy(IndicatorsRule::tuned(), std::back_inserter(kind.tuned));
    return kind;
}

}  // namespace ipmscope
