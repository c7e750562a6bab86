#pragma once

#include "core/ipm/rules/formula/names.hpp"

namespace ipmscope {

/// A formula, or a part of one. It is a tree of our own because muparser shows none, and the plot's curves, the
/// sentence on why a solve stopped, `prev` and `var` all need the parts.
struct Expression {
    enum class Kind {
        Number,
        Name,
        Negate,
        Add,
        Subtract,
        Multiply,
        Divide,
        Power,
        Min,
        Max,
        Abs,
        Sqrt,
        Log,
        Log10,
        Exp,
        Floor,
        If,
        Prev,
        Var,
        Sum,
        Column,
        Less,
        AtMost,
        Greater,
        AtLeast,
        Equal,
        Unequal,
        And,
        Or,
        Not,
        Has
    };

    Kind kind = Kind::Number;
    /// As it was typed.
    std::string text{};
    std::vector<Expression> operands{};
    double number = 0;
    const FormulaName* name = nullptr;
    /// For a trace's own column, its name as `bareName` gives it.
    std::string column{};

    bool isComparison() const { return kind >= Kind::Less && kind <= Kind::Unequal; }
    /// Whether it is the same at every iteration of a solve.
    bool isConstant() const;
    /// Itself and all its parts, in the order of the text.
    std::vector<const Expression*> parts() const;

    /// At the newest record. A condition is 1 or 0.
    double valueAt(History history, const FormulaScope& scope) const;
    bool holdsAt(History history, const FormulaScope& scope) const;
};

struct FormulaFunction {
    std::string_view name;
    Expression::Kind kind;
    std::size_t leastOperands;
    std::size_t mostOperands;
    std::string_view usage;
    std::string_view meaning;
};

std::span<const FormulaFunction> formulaFunctions();

/// Throws an InputError that says what is wrong, and where.
Expression parseFormula(std::string_view text);

}  // namespace ipmscope
