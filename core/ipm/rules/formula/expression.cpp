#include "core/ipm/rules/formula/expression.hpp"

#include <algorithm>
#include <cmath>

#include "core/ipm/inner/indicators.hpp"

namespace ipmscope {
namespace {

using Kind = Expression::Kind;

/// Whether it names a quantity that the problem does not have at all, and not just one that is still to come.
bool isLacking(const Expression& operand, const InnerRecord& record) {
    if (operand.name == nullptr || !operand.name->quantity) return false;
    return !record[sourceOf(*operand.name->quantity)];
}

double extreme(const Expression& call, History history, const FormulaScope& scope) {
    double found = absentValue;
    for (const Expression& operand : call.operands) {
        if (isLacking(operand, history.back())) continue;
        const double value = operand.valueAt(history, scope);
        if (std::isnan(value)) return absentValue;
        found = call.kind == Kind::Min ? std::fmin(found, value) : std::fmax(found, value);
    }
    return found;
}

double lookingBack(const Expression& call, History history, const FormulaScope& scope) {
    const int usual = call.kind == Kind::Prev ? 1 : scope.settings.window;
    const double wanted = call.operands.size() > 1 ? call.operands[1].valueAt(history, scope) : usual;
    if (!(wanted >= 0 && wanted < static_cast<double>(history.size()))) return absentValue;
    const auto count = static_cast<std::size_t>(wanted);
    const auto earlier = [&](std::size_t back) {
        return call.operands[0].valueAt(history.first(history.size() - back), scope);
    };
    if (call.kind == Kind::Prev) return earlier(count);
    double sum = 0;
    double before = earlier(count);
    for (std::size_t back = count; back-- > 0;) {
        const double after = earlier(back);
        if (std::isnan(after)) return absentValue;
        sum += relativeChange(before, after);
        before = after;
    }
    return count > 0 ? sum / static_cast<double>(count) : absentValue;
}

double runningSum(const Expression& call, History history, const FormulaScope& scope) {
    const auto size = static_cast<double>(history.size());
    const double wanted = call.operands.size() > 1 ? call.operands[1].valueAt(history, scope) : size;
    if (!(wanted >= 0 && wanted <= size)) return absentValue;
    double sum = 0;
    for (auto back = static_cast<std::size_t>(wanted); back-- > 0;)
        sum += call.operands[0].valueAt(history.first(history.size() - back), scope);
    return sum;
}

double valueInColumn(const std::string& name, const InnerRecord& record) {
    for (const auto& [own, value] : record.ownColumns) {
        if (own == name) return value;
    }
    return absentValue;
}

bool compare(Kind kind, double left, double right) {
    switch (kind) {
    case Kind::Less: return left < right;
    case Kind::AtMost: return left <= right;
    case Kind::Greater: return left > right;
    case Kind::AtLeast: return left >= right;
    case Kind::Equal: return left == right;
    default: return std::islessgreater(left, right);
    }
}

}  // namespace

bool Expression::isConstant() const {
    const bool varies = (kind >= Kind::Prev && kind <= Kind::Column) ||
                        (name != nullptr && name->source == FormulaName::Source::Iteration);
    return !varies && std::ranges::all_of(operands, &Expression::isConstant);
}

std::vector<const Expression*> Expression::parts() const {
    std::vector<const Expression*> all{this};
    for (const Expression& operand : operands) std::ranges::copy(operand.parts(), std::back_inserter(all));
    return all;
}

double Expression::valueAt(History history, const FormulaScope& scope) const {
    const auto x = [&](std::size_t index) { return operands[index].valueAt(history, scope); };
    switch (kind) {
    case Kind::Number: return number;
    case Kind::Name: return name->value(history.back(), scope);
    case Kind::Negate: return -x(0);
    case Kind::Add: return x(0) + x(1);
    case Kind::Subtract: return x(0) - x(1);
    case Kind::Multiply: return x(0) * x(1);
    case Kind::Divide: return x(0) / x(1);
    case Kind::Power: {
        // pow makes 1 of an absent base or exponent where the other is 0 or 1.
        const double base = x(0);
        const double exponent = x(1);
        return std::isunordered(base, exponent) ? absentValue : std::pow(base, exponent);
    }
    case Kind::Min:
    case Kind::Max: return extreme(*this, history, scope);
    case Kind::Abs: return std::abs(x(0));
    case Kind::Sqrt: return std::sqrt(x(0));
    case Kind::Log: return std::log(x(0));
    case Kind::Log10: return std::log10(x(0));
    case Kind::Exp: return std::exp(x(0));
    case Kind::Floor: return std::floor(x(0));
    case Kind::If: return x(operands[0].holdsAt(history, scope) ? 1 : 2);
    case Kind::Prev:
    case Kind::Var: return lookingBack(*this, history, scope);
    case Kind::Sum: return runningSum(*this, history, scope);
    case Kind::Column: return valueInColumn(column, history.back());
    default: return holdsAt(history, scope) ? 1 : 0;
    }
}

bool Expression::holdsAt(History history, const FormulaScope& scope) const {
    if (isComparison())
        return compare(kind, operands[0].valueAt(history, scope), operands[1].valueAt(history, scope));
    switch (kind) {
    case Kind::And: return operands[0].holdsAt(history, scope) && operands[1].holdsAt(history, scope);
    case Kind::Or: return operands[0].holdsAt(history, scope) || operands[1].holdsAt(history, scope);
    case Kind::Not: return !operands[0].holdsAt(history, scope);
    case Kind::Has: return !std::isnan(operands[0].valueAt(history, scope));
    default: return compare(Kind::Unequal, valueAt(history, scope), 0);
    }
}

std::span<const FormulaFunction> formulaFunctions() {
    static constexpr std::array<FormulaFunction, 14> functions{
        {{"prev", Kind::Prev, 1, 2, "prev(x, n)", "x as it was n iterations ago; n is 1 if left out"},
         {"var", Kind::Var, 1, 2, "var(x, n)",
          "The mean of the last n relative changes of x, or of as many as the window has"},
         {"sum", Kind::Sum, 1, 2, "sum(x, n)",
          "The sum of x over the last n iterations, or over the whole solve so far"},
         {"column", Kind::Column, 1, 1, "column(name)", "A further column of another solver's trace"},
         {"has", Kind::Has, 1, 1, "has(x)", "Whether x has a value"},
         {"if", Kind::If, 3, 3, "if(condition, x, y)", "x where the condition holds, and else y"},
         {"min", Kind::Min, 1, SIZE_MAX, "min(x, y, …)",
          "The least, without quantities that the problem does not have"},
         {"max", Kind::Max, 1, SIZE_MAX, "max(x, y, …)",
          "The most, without quantities that the problem does not have"},
         {"abs", Kind::Abs, 1, 1, "abs(x)", "The absolute value"},
         {"sqrt", Kind::Sqrt, 1, 1, "sqrt(x)", "The square root"},
         {"log", Kind::Log, 1, 1, "log(x)", "The natural logarithm"},
         {"log10", Kind::Log10, 1, 1, "log10(x)", "The decimal logarithm"},
         {"exp", Kind::Exp, 1, 1, "exp(x)", "The exponential"},
         {"floor", Kind::Floor, 1, 1, "floor(x)", "The whole number at or below x"}}};
    return functions;
}

}  // namespace ipmscope
