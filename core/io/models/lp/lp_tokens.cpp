#include "core/io/models/lp/lp_tokens.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/io/file.hpp"
#include "core/io/models/lp/lp_sections.hpp"
#include "core/io/text_file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

using TokenKind = LpToken::Kind;

struct Symbol {
    std::string_view text;
    TokenKind kind;
    double value = 0;
};

/// The longer ones first. The typographic ones come with text that is copied from a book.
constexpr std::array<Symbol, 27> lpSymbols{{{"<=", TokenKind::AtMost},
                                            {"=<", TokenKind::AtMost},
                                            {">=", TokenKind::AtLeast},
                                            {"=>", TokenKind::AtLeast},
                                            {"==", TokenKind::Equal},
                                            {"**", TokenKind::Power},
                                            {"<", TokenKind::AtMost},
                                            {">", TokenKind::AtLeast},
                                            {"=", TokenKind::Equal},
                                            {"+", TokenKind::Sign, 1},
                                            {"-", TokenKind::Sign, -1},
                                            {":", TokenKind::Colon},
                                            {"*", TokenKind::Times},
                                            {"^", TokenKind::Power},
                                            {"[", TokenKind::Open},
                                            {"]", TokenKind::Close},
                                            {"≤", TokenKind::AtMost},
                                            {"≥", TokenKind::AtLeast},
                                            {"⩽", TokenKind::AtMost},
                                            {"⩾", TokenKind::AtLeast},
                                            {"−", TokenKind::Sign, -1},
                                            {"–", TokenKind::Sign, -1},
                                            {"·", TokenKind::Times},
                                            {"×", TokenKind::Times},
                                            {"⋅", TokenKind::Times},
                                            // These two may stand inside a name.
                                            {"/", TokenKind::Divide},
                                            {",", TokenKind::Comma}}};

const Symbol* symbolAt(std::string_view text) {
    if (std::isalnum(static_cast<unsigned char>(text.front())) != 0) return nullptr;
    const auto* found =
        std::ranges::find_if(lpSymbols, [&](const Symbol& each) { return text.starts_with(each.text); });
    return found == lpSymbols.end() ? nullptr : found;
}

bool hasDigitAt(std::string_view text, std::size_t place) {
    return place < text.size() && text[place] >= '0' && text[place] <= '9';
}

bool isBlankAt(std::string_view text, std::size_t place) {
    return place >= text.size() || static_cast<unsigned char>(text[place]) <= ' ';
}

std::size_t lengthOfNumber(std::string_view text) {
    std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
    if (end + 1 >= text.size() || (text[end] != 'e' && text[end] != 'E')) return end;
    const std::size_t digits = end + (text[end + 1] == '+' || text[end + 1] == '-' ? 2 : 1);
    if (hasDigitAt(text, digits)) end = std::min(text.find_first_not_of("0123456789", digits), text.size());
    return end;
}

/// Of an index such as [1,-2], (a-b) or <north> at the start, up to its last character; 0 if there is none.
std::size_t lengthOfIndex(std::string_view text) {
    const std::size_t kind = std::string_view("[(<").find(text.front());
    if (kind == std::string_view::npos) return 0;
    const std::size_t close = text.find_first_of(std::array{"[] \t^*", "() \t^*=<>\\", "<> \t=\\"}[kind], 1);
    if (close == std::string_view::npos || text[close] != "])>"[kind]) return 0;
    // x<4,y>2 is two comparisons.
    const std::string_view after = text.substr(close + 1, 1);
    return kind == 2 && after.find_first_of("0123456789.=-") != std::string_view::npos ? 0 : close;
}

/// Of a sign at the start that belongs to the name before it, as in x-ray or a->b; 0 if there is none.
std::size_t lengthOfSignInName(std::string_view text, LpSigns inNames) {
    if (inNames == LpSigns::None || !(text.starts_with('-') || (inNames == LpSigns::All && text.starts_with('+'))))
        return 0;
    const std::size_t length = text.starts_with("->") ? 2 : 1;
    if (inNames == LpSigns::All) return length;
    const bool goesOn = !isBlankAt(text, length) && text[length] != '(' && text[length] != '\\' &&
                        symbolAt(text.substr(length)) == nullptr;
    return goesOn ? length : 0;
}

std::size_t lengthOfName(std::string_view text, LpSigns inNames) {
    std::size_t end = 0;
    while (!isBlankAt(text, end) && text[end] != '\\') {
        const std::string_view rest = text.substr(end);
        const Symbol* symbol = symbolAt(rest);
        if (const std::size_t index = lengthOfIndex(rest); index > 0) {
            end += index;
        } else if (const std::size_t sign = lengthOfSignInName(rest, inNames); sign > 0) {
            end += sign - 1;
        } else if (symbol != nullptr && symbol->kind != TokenKind::Divide && symbol->kind != TokenKind::Comma) {
            break;
        }
        ++end;
    }
    return end > 1 && text[end - 1] == ',' ? end - 1 : end;
}

/// Writers put nearly anything in a row's name, and its colon tells where it ends. 0 if the line begins otherwise.
std::size_t lengthOfLabel(std::string_view line) {
    const std::string_view word = line.substr(0, line.find_first_of(" \t\\"));
    if (line.find(':') == std::string_view::npos) return 0;
    std::size_t end = 0;
    bool hasRelation = false;
    for (; end < word.size() && word[end] != ':'; end += lengthOfIndex(word.substr(end)) + 1) {
        const std::string_view rest = word.substr(end);
        const Symbol* symbol = lengthOfIndex(rest) == 0 ? symbolAt(rest) : nullptr;
        hasRelation = hasRelation || (symbol != nullptr && LpToken{.kind = symbol->kind}.isRelation());
        // A constraint, and then a comment or the label of the next one.
        if (hasRelation && (rest.starts_with(',') || rest.starts_with(';') || rest.starts_with("//"))) return 0;
    }
    if (end == word.size()) return trim(line.substr(end)).starts_with(':') ? end : 0;
    const std::array first{LpToken{.kind = TokenKind::Name, .text = word.substr(0, end)}, LpToken()};
    return word.ends_with(':') && !word.ends_with("::") && !lpHeadingAt(first) ? word.size() - 1 : end;
}

LpToken numberAt(std::string_view rest) {
    const std::string_view text = rest.substr(0, lengthOfNumber(rest));
    const std::string_view word = rest.substr(0, rest.find_first_of(" \t"));
    const std::optional<double> value = parseNumber(text);
    if (!value || !std::isfinite(*value)) throw InputError(inQuotes(text) + " is not a finite number");
    const std::string_view after = rest.substr(text.size());
    if (after.starts_with(',') && hasDigitAt(after, 1))
        throw InputError(inQuotes(word) +
                         " has a comma; write numbers with a decimal point, and without thousands separators");
    if (text.find_first_of("+-") != std::string_view::npos && !isBlankAt(after, 0) &&
        std::isalpha(static_cast<unsigned char>(after.front())) != 0)
        throw InputError(inQuotes(word) +
                         " may hold an exponent or a variable e; put spaces between numbers and variables");
    return {.kind = TokenKind::Number, .text = text, .value = *value};
}

/// The format allows nearly anything in a name, so much that is meant as arithmetic would pass for one.
LpToken nameAt(std::string_view rest, LpSigns inNames) {
    const std::string_view text = rest.substr(0, lengthOfName(rest, inNames));
    if (text.ends_with(';'))
        throw InputError(
            "a ';' ends this statement, as in lp_solve's format; only the CPLEX LP format is read, which has no "
            "semicolons");
    if (text.starts_with('(') || text.starts_with(')'))
        throw InputError(inQuotes(text) + " begins with a parenthesis; multiply it out, and label rows as 'name:'");
    if (text.ends_with("²") || text.ends_with("³"))
        throw InputError("write a square as x^2, not as " + inQuotes(text));
    if (text.ends_with('!') && rest.substr(text.size()).starts_with('='))
        throw InputError("an LP has no '!='; a constraint uses <=, >= or =");
    if (text.find(",..") != std::string_view::npos || text.starts_with("...") ||
        text.find("…") != std::string_view::npos)
        throw InputError("dots do not stand for more variables, and cannot begin a name; name each variable");
    for (const char* fraction : {"½", "⅓", "⅔", "¼", "¾"}) {
        if (text.starts_with(fraction))
            throw InputError("write a fraction as 0.5 or 1/2, not as in " + inQuotes(text));
    }
    if (text.starts_with('%'))
        throw InputError(
            "'%' cannot be used here; begin a comment with '\\', and write a percentage such as 5% as 0.05");
    const std::string word = text.size() <= 8 ? lowerCase(text) : "";
    if (word == "inf" || word == "infinity" || word == "∞")
        return {.kind = TokenKind::Number, .text = text, .value = HUGE_VAL};
    return {.kind = TokenKind::Name, .text = text};
}

LpToken tokenAt(std::string_view rest, LpSigns inNames) {
    if (rest.starts_with("->"))
        throw InputError(
            "indicator constraints ('->') are not supported, only LPs and QPs with linear constraints");
    if (const Symbol* symbol = symbolAt(rest))
        return {.kind = symbol->kind, .text = rest.substr(0, symbol->text.size()), .value = symbol->value};
    return hasDigitAt(rest, 0) || (rest.starts_with('.') && hasDigitAt(rest, 1)) ? numberAt(rest)
                                                                                 : nameAt(rest, inNames);
}

bool startsComment(std::string_view rest) {
    return rest.starts_with('\\') || rest.starts_with("//") || (rest.starts_with('#') && isBlankAt(rest, 1));
}

void addTokens(std::string_view rest, std::size_t line, LpSigns inNames, std::vector<LpToken>& tokens) {
    for (bool isFirst = true;; isFirst = false) {
        while (!rest.empty() && isBlankAt(rest, 0)) rest.remove_prefix(1);
        if (rest.empty() || startsComment(rest)) return;
        const std::size_t label = isFirst ? lengthOfLabel(rest) : 0;
        LpToken& token = tokens.emplace_back(
            label > 0 ? LpToken{.kind = TokenKind::Name, .text = rest.substr(0, label)} : tokenAt(rest, inNames));
        token.startsLine = isFirst;
        token.line = static_cast<std::uint32_t>(line);
        rest.remove_prefix(token.text.size());
    }
}

}  // namespace

std::vector<LpToken> lpTokens(std::string_view text, LpSigns inNames) {
    std::vector<LpToken> tokens;
    forEachLine(text, [&](std::string_view line, std::size_t number) {
        try {
            addTokens(line, number, inNames, tokens);
        } catch (const InputError& error) {
            failAtLine(number, error.what());
        }
    });
    tokens.push_back({TokenKind::End, true, tokens.empty() ? 1 : tokens.back().line, text.substr(text.size())});
    return tokens;
}

bool isLpName(std::string_view name) {
    try {
        const LpToken first = lpTokens(name).front();
        return first.kind == TokenKind::Name && first.text == name;
    } catch (const InputError&) {
        return false;
    }
}

}  // namespace ipmscope
