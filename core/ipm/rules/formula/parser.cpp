#include <fmt/format.h>

#include <algorithm>

#include "core/ipm/rules/formula/expression.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// They keep the recursion within the stack.
constexpr std::size_t longestFormula = 2000;
constexpr int deepestNesting = 50;

bool isInWord(char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

bool isCondition(const Expression& expression) {
    using enum Expression::Kind;
    if (expression.kind == Prev) return isCondition(expression.operands[0]);
    if (expression.kind == If) return isCondition(expression.operands[1]) && isCondition(expression.operands[2]);
    return expression.kind >= Less ||
           (expression.kind == Number && (expression.number == 0 || expression.number == 1));
}

/// By recursive descent, with a function for each level of precedence.
class FormulaParser {
public:
    explicit FormulaParser(std::string_view text) : text_(text) {}

    Expression parse() {
        if (text_.size() > longestFormula) fail(fmt::format("is longer than {} characters", longestFormula));
        if (trim(text_).empty()) fail("is empty");
        Expression whole = disjunction();
        if (take("=")) fail("has '=', which assigns; '==' compares");
        if (place_ < text_.size()) expected("an operator");
        return condition(std::move(whole));
    }

private:
    using Kind = Expression::Kind;
    using Operators = std::initializer_list<std::pair<std::string_view, Kind>>;
    using Level = Expression (FormulaParser::*)();

    [[noreturn]] static void fail(const std::string& fault) {
        throw InputError("the formula " + fault, "stop-when");
    }

    [[noreturn]] void expected(const std::string& what) const {
        fail(place_ == text_.size() ? fmt::format("ends where {} should follow", what)
                                    : fmt::format("needs {} before {}", what, inQuotes(text_.substr(place_))));
    }

    static Expression condition(Expression expression) {
        if (!isCondition(expression))
            fail(fmt::format("needs a condition where it has {}; compare that with something, as in '< eps'",
                             inQuotes(expression.text)));
        return expression;
    }

    std::size_t skipBlanks() {
        while (place_ < text_.size() && std::isspace(static_cast<unsigned char>(text_[place_])) != 0) ++place_;
        return place_;
    }

    bool take(std::string_view token) {
        const std::size_t end = skipBlanks() + token.size();
        const bool wordGoesOn = isInWord(token.back()) && end < text_.size() && isInWord(text_[end]);
        if (wordGoesOn || lowerCase(text_.substr(place_, token.size())) != token) return false;
        place_ = end;
        return true;
    }

    std::optional<Kind> takeOneOf(Operators operators) {
        for (const auto& [token, kind] : operators) {
            if (take(token)) return kind;
        }
        return std::nullopt;
    }

    template <class... Operands>
    Expression node(Kind kind, std::size_t begin, Operands&&... operands) const {
        Expression made{kind, std::string(trim(text_.substr(begin, place_ - begin)))};
        (made.operands.push_back(std::forward<Operands>(operands)), ...);
        return made;
    }

    Expression nested(Level level) {
        if (++depth_ > deepestNesting) fail(fmt::format("is nested more than {} deep", deepestNesting));
        Expression inside = (this->*level)();
        --depth_;
        return inside;
    }

    Expression chain(Operators operators, Level next) {
        const std::size_t begin = skipBlanks();
        Expression left = (this->*next)();
        while (const std::optional<Kind> kind = takeOneOf(operators)) {
            Expression right = (this->*next)();
            left = *kind >= Kind::And ? node(*kind, begin, condition(std::move(left)), condition(std::move(right)))
                                      : node(*kind, begin, std::move(left), std::move(right));
        }
        return left;
    }

    Expression disjunction() {
        return chain({{"||", Kind::Or}, {"|", Kind::Or}, {"or", Kind::Or}}, &FormulaParser::conjunction);
    }
    Expression conjunction() {
        return chain({{"&&", Kind::And}, {"&", Kind::And}, {"and", Kind::And}}, &FormulaParser::negation);
    }
    Expression sum() {
        return chain({{"+", Kind::Add}, {"-", Kind::Subtract}, {"−", Kind::Subtract}}, &FormulaParser::product);
    }
    Expression product() {
        return chain({{"*", Kind::Multiply}, {"·", Kind::Multiply}, {"/", Kind::Divide}},
                     &FormulaParser::signedPower);
    }

    Expression negation() {
        const std::size_t begin = skipBlanks();
        if (!take("!") && !take("~") && !take("not")) return comparison();
        return node(Kind::Not, begin, condition(nested(&FormulaParser::negation)));
    }

    Expression comparison() {
        const Operators operators{{"<=", Kind::AtMost},  {"≤", Kind::AtMost}, {">=", Kind::AtLeast},
                                  {"≥", Kind::AtLeast},  {"==", Kind::Equal}, {"!=", Kind::Unequal},
                                  {"~=", Kind::Unequal}, {"<", Kind::Less},   {">", Kind::Greater}};
        const std::size_t begin = skipBlanks();
        Expression left = sum();
        const std::optional<Kind> kind = takeOneOf(operators);
        if (!kind) return left;
        Expression whole = node(*kind, begin, std::move(left), sum());
        if (takeOneOf(operators))
            fail("compares " + inQuotes(whole.text) + " once more; join two comparisons with &&");
        return whole;
    }

    Expression signedPower() {
        const std::size_t begin = skipBlanks();
        if (take("-") || take("−")) return node(Kind::Negate, begin, nested(&FormulaParser::signedPower));
        Expression base = atom();
        if (!take("^") && !take("**")) return base;
        return node(Kind::Power, begin, std::move(base), nested(&FormulaParser::signedPower));
    }

    Expression atom() {
        const std::size_t begin = skipBlanks();
        if (take("(")) {
            Expression inside = nested(&FormulaParser::disjunction);
            if (!take(")")) expected("')'");
            return inside;
        }
        if (take("ε")) return named("eps", begin);
        if (take("μ")) return named("mu", begin);
        if (text_.find_first_of("0123456789.", begin) == begin) return number(begin);
        while (place_ < text_.size() && isInWord(text_[place_])) ++place_;
        if (place_ == begin) expected("a number, a name or '('");
        const std::string word = lowerCase(text_.substr(begin, place_ - begin));
        const auto function = std::ranges::find(formulaFunctions(), word, &FormulaFunction::name);
        return function == formulaFunctions().end() ? named(word, begin) : call(*function, begin);
    }

    Expression number(std::size_t begin) {
        const auto isInNumber = [&](char letter) {
            return isInWord(letter) || letter == '.' ||
                   ((letter == '-' || letter == '+') && std::tolower(text_[place_ - 1]) == 'e');
        };
        while (place_ < text_.size() && isInNumber(text_[place_])) ++place_;
        Expression made = node(Kind::Number, begin);
        const std::optional<double> value = parseNumber(made.text);
        if (!value) fail("has " + inQuotes(made.text) + ", which is no number; a product needs '*'");
        made.number = *value;
        return made;
    }

    Expression named(const std::string& word, std::size_t begin) const {
        if (word == "true" || word == "false") return {.text = word, .number = word == "true" ? 1.0 : 0.0};
        const auto found = std::ranges::find(formulaNames(), word, &FormulaName::name);
        if (found == formulaNames().end()) refuseName(word);
        Expression made = node(Kind::Name, begin);
        made.name = &*found;
        return made;
    }

    [[noreturn]] static void refuseName(const std::string& word) {
        if (word == "stop_reason" || word == "tolerance_set_by")
            fail("has " + inQuotes(word) + ", which is a column of text and no number");
        std::vector<std::string> known;
        for (const FormulaName& name : formulaNames()) known.push_back(name.name);
        for (const FormulaFunction& function : formulaFunctions()) known.emplace_back(function.name);
        throw InputError({.kind = Fault::Kind::UnknownName, .option = "stop-when", .value = std::string(word)},
                         fmt::format("the formula has the unknown name {}; the nearest are {}. Your own parameters "
                                     "are a, b and c, and a trace's own column is written column(name)",
                                     inQuotes(word), join(nearestWords(word, known, 3), ", ")));
    }

    Expression column(std::size_t begin) {
        // A heading may have its unit in parentheses.
        std::size_t end = place_;
        for (int open = 0; end < text_.size() && (text_[end] != ')' || open-- > 0); ++end)
            open += text_[end] == '(' ? 1 : 0;
        const std::string name = bareName(text_.substr(place_, end - place_));
        if (name.empty()) expected("a column's heading");
        place_ = end;
        for (const FormulaName& known : formulaNames()) {
            if (known.source == FormulaName::Source::Iteration && bareName(known.name) == name)
                fail(fmt::format("has column({0}), which is written just {0}", known.name));
        }
        if (!take(")")) expected("')'");
        Expression made = node(Kind::Column, begin);
        made.column = name;
        return made;
    }

    Expression call(const FormulaFunction& function, std::size_t begin) {
        std::vector<Expression> operands;
        if (!take("(")) expected(fmt::format("'(', as in {},", function.usage));
        if (function.kind == Kind::Column) return column(begin);
        do {
            operands.push_back(nested(&FormulaParser::disjunction));
        } while (take(","));
        if (!take(")")) expected("',' or ')'");
        Expression made = node(function.kind, begin);
        if (operands.size() < function.leastOperands || operands.size() > function.mostOperands)
            fail(fmt::format("has {}, but that is written {}", inQuotes(made.text), function.usage));
        if (function.kind == Kind::If) operands[0] = condition(std::move(operands[0]));
        made.operands = std::move(operands);
        // Each level would multiply the work by the window.
        const auto repeats = [](const Expression* part) {
            return part->kind == Kind::Var || part->kind == Kind::Sum;
        };
        const std::vector<const Expression*> parts = made.parts();
        if (const auto inner = std::find_if(parts.begin() + 1, parts.end(), repeats);
            repeats(&made) && inner != parts.end())
            fail(fmt::format("has a {} inside a {}", (*inner)->kind == Kind::Var ? "var" : "sum", function.name));
        return made;
    }

    std::string_view text_;
    std::size_t place_ = 0;
    int depth_ = 0;
};

}  // namespace

Expression parseFormula(std::string_view text) {
    return FormulaParser(text).parse();
}

}  // namespace ipmscope
