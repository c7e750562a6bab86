#include "core/io/models/lp/lp_reader.hpp"

#include <fmt/format.h>
#include <cmath>
#include <utility>

#include "core/io/file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

bool LpReader::accept(Kind kind) {
    if (peek().kind != kind) return false;
    take();
    return true;
}

std::size_t LpReader::endOfLast() const {
    const std::string_view last = tokens_[std::min(next_, tokens_.size()) - 1].text;
    return static_cast<std::size_t>(last.data() - text_.data()) + last.size();
}

void LpReader::fail(const std::string& cause) const {
    failAtLine(lineOfLast(), cause);
}

void LpReader::expected(const std::string& what) const {
    const std::string found = peek().kind == Kind::End ? "the text ends" : "found " + inQuotes(peek().text);
    // What is missing at the end of a line is that line's fault.
    if (peek().startsLine && next_ > 0)
        fail("expected " + what + " after " + inQuotes(tokens_[next_ - 1].text) + ", but " + found);
    failAtLine(peek().line, "expected " + what + ", but " + found);
}

std::optional<LpHeading> LpReader::heading() const {
    if (peek().kind != Kind::Name) return std::nullopt;
    const bool isInObjective = section_ && *section_ <= LpSection::Maximise;
    if (!peek().startsLine && !isInObjective) return std::nullopt;
    const std::optional<LpHeading> found = lpHeadingAt(std::span(tokens_).subspan(next_));
    if (!found || !section_) return found;
    if (found->section <= LpSection::Maximise) return std::nullopt;
    if (found->section == LpSection::Constraints && (isInObjective || found->tokens > 1)) return found;
    if (found->section == LpSection::Constraints || !peek().startsLine) return std::nullopt;

    return isVariableLike(*found) ? std::nullopt : found;
}

/// Whether the words of a heading at the start of a line are a variable or a row's label after all.
bool LpReader::isVariableLike(const LpHeading& found) const {
    const LpToken& after = peek(found.tokens);
    const bool isList = found.section == LpSection::General || found.section == LpSection::Binary;
    if (after.kind == Kind::Colon)
        return !peek(found.tokens + 1).startsLine || (isList && !beginsList(found.tokens + 1));
    if (!after.startsLine && after.kind != Kind::Name && after.kind != Kind::Number) return true;
    if (found.tokens > 1) return false;
    const bool isKnown = knows(peek().text);
    if (found.section == LpSection::End && after.kind == Kind::End) return false;
    if (isKnown && (isIndented() || found.section == LpSection::End)) return true;
    if (found.section == LpSection::End) return false;
    if (after.isRelation() || tokens_[next_ - 1].kind == Kind::Sign) return true;
    if (!after.startsLine && lowerCase(after.text) == "free" && !knows(after.text)) return true;
    // Without indentation, nothing sets a heading apart from a variable in a list.
    if (section_ == LpSection::General || section_ == LpSection::Binary) return isKnown && !indentsStatements_;
    return isList && !beginsList(1);
}

/// Whether a list of variables, which may be empty, can begin so many tokens ahead.
bool LpReader::beginsList(std::size_t ahead) const {
    if (peek(ahead).kind != Kind::Name) return peek(ahead).kind == Kind::End;
    if (const auto next = lpHeadingAt(std::span(tokens_).subspan(next_ + ahead)))
        return next->section != LpSection::Constraints || *section_ > LpSection::Maximise;
    return peek(ahead + 1).kind != Kind::Sign && !peek(ahead + 1).isRelation();
}

void LpReader::beginStatement() {
    if (!peek().startsLine) return;
    const std::optional<LpHeading> spelt = lpHeadingAt(std::span(tokens_).subspan(next_));
    const bool isInList = section_ == LpSection::General || section_ == LpSection::Binary;
    if (isInList && spelt && spelt->section != section_ && !isIndented() &&
        !lpHeadingAt(std::span(tokens_).subspan(next_ + 1))) {
        model_.notices.push_back(
            fmt::format("{} on line {} is read as the variable of that name, and not as a heading.",
                        inQuotes(peek().text), peek().line));
    }
    indentsStatements_ = isIndented();
}

std::string_view LpReader::headingText() const {
    const std::string_view last = peek(heading().value().tokens - 1).text;
    return {peek().text.data(), last.data() + last.size()};
}

LpSection LpReader::takeHeading() {
    const LpHeading found = heading().value();
    next_ += found.tokens;
    accept(Kind::Colon);
    // Gurobi may say how lazy its lazy constraints are.
    if (found.section == LpSection::Constraints && found.tokens > 1 && section_ > LpSection::Maximise &&
        peek().kind == Kind::Number && !peek().startsLine && peek(1).startsLine)
        take();
    return *(section_ = found.section);
}

std::string_view LpReader::takeLabel() {
    const bool isLabel = (peek().kind == Kind::Name || peek().kind == Kind::Number) && peek(1).kind == Kind::Colon;
    if (!isLabel || heading()) return {};
    const std::string_view label = take().text;
    take();
    return label;
}

std::size_t LpReader::variable(std::string_view name) {
    const auto [place, isNew] = columnOf_.emplace(name, model_.c.size());
    if (isNew) model_.addVariable(std::string(name), 0, 0, HUGE_VAL);
    return place->second;
}

void LpReader::noticeExponents() {
    for (const LpToken& token : tokens_) {
        const std::size_t exponent =
            token.kind == Kind::Number ? token.text.find_first_of("eE") : std::string_view::npos;
        if (exponent == std::string_view::npos || !knows(token.text.substr(exponent))) continue;
        return model_.notices.push_back(
            fmt::format("{} on line {} is read as a number. For the variable {}, put a space before it.",
                        inQuotes(token.text), token.line, inQuotes(token.text.substr(exponent))));
    }
}

bool LpReader::atVariable() const {
    return peek().kind == Kind::Name && peek(1).kind != Kind::Colon && !heading();
}

LpSum LpReader::takeSum(bool endsWithLine) {
    LpSum sum;
    const bool begins = atVariable() || peek().kind == Kind::Sign || peek().kind == Kind::Open ||
                        (peek().kind == Kind::Number && peek(1).kind != Kind::Colon);
    if (begins) takeTerm(sum, endsWithLine, false);
    while (peek().kind == Kind::Sign && !(endsWithLine && peek().startsLine)) takeTerm(sum, endsWithLine, false);
    noticeRepeats(sum);
    return sum;
}

LpSum LpReader::takeConstant() {
    const auto numberAhead = [&] {
        std::size_t ahead = 0;
        while (peek(ahead).kind == Kind::Sign) ++ahead;
        return ahead;
    };
    LpSum sum;
    for (std::size_t ahead = numberAhead(); peek(ahead).kind == Kind::Number; ahead = numberAhead()) {
        const bool beginsBound = peek(ahead + (peek(ahead + 1).kind == Kind::Divide ? 3 : 1)).isRelation();
        if (!sum.empty() && (ahead == 0 || peek().startsLine || beginsBound)) break;
        LpTerm term{.place = LpPlaces::Number{.begin = offset(), .followsTerm = !sum.empty()}};
        for (std::size_t k = 0; k <= ahead; ++k) term.coefficient *= take().value;
        term.coefficient /= takeDivisor();
        term.place->end = endOfLast();
        term.place->written = term.coefficient;
        if (std::isnan(term.coefficient)) fail("a coefficient must be finite");
        sum.push_back(term);
    }
    return sum;
}

/// GLPK can write two variables under one name, and then refuses its own file.
void LpReader::noticeRepeats(const LpSum& sum) {
    lastSumOf_.resize(model_.c.size());
    for (const LpTerm& term : sum) {
        if (!term.variable || term.factor || std::exchange(lastSumOf_[*term.variable], next_) != next_) continue;
        if (std::exchange(hasNoticedRepeat_, true)) return;
        model_.notices.push_back(
            fmt::format("{} appears twice in the sum that ends on line {}; its coefficients are added.",
                        inQuotes(model_.variableNames[*term.variable]), tokens_[next_ - 1].line));
    }
}

double LpReader::takeDivisor() {
    if (!accept(Kind::Divide)) return 1;
    if (peek().kind != Kind::Number || peek().value == 0) expected("a number other than 0 to divide by");
    return take().value;
}

void LpReader::takeTerm(LpSum& sum, bool endsWithLine, bool isBracketed) {
    LpTerm term{.place = LpPlaces::Number{.begin = offset(), .followsTerm = !sum.empty()}};
    while (peek().kind == Kind::Sign) term.coefficient *= take().value;
    const bool hasNumber = peek().kind == Kind::Number;
    if (hasNumber) {
        term.coefficient *= take().value;
        term.coefficient /= takeDivisor();
        if (peek().kind == Kind::Number && !peek().startsLine && peek(1).kind != Kind::Colon)
            fail(inQuotes(peek().text) +
                 " follows a number; a name cannot begin with a digit, and a number cannot contain spaces");
    }
    const bool isMultiplied = hasNumber && accept(Kind::Times);
    const bool goesOn = isMultiplied || !(hasNumber && endsWithLine && peek().startsLine);
    if (goesOn && !isBracketed && accept(Kind::Open)) return takeBrackets(term.coefficient, sum);

    // After a sign, even a word that could be a heading is a variable.
    const bool hasVariable =
        goesOn && (atVariable() || (!hasNumber && peek().kind == Kind::Name && !peek().startsLine));
    if (!hasVariable && (!hasNumber || isMultiplied)) expected("a number or a variable");
    term.place->end = hasVariable ? offset() : endOfLast();
    term.place->written = term.coefficient;
    if (hasVariable) takeProduct(term);
    if (std::isnan(term.coefficient) || (hasVariable && std::isinf(term.coefficient)))
        fail("a coefficient must be finite");
    sum.push_back(term);
}

void LpReader::takeProduct(LpTerm& term) {
    term.variable = variable(take().text);
    if (accept(Kind::Power)) {
        if (peek().kind != Kind::Number || peek().value != 2) expected("the power 2");
        take();
        term.factor = term.variable;
    } else if (accept(Kind::Times)) {
        if (peek().kind != Kind::Name) expected("a second variable; a number goes before its variable");
        term.factor = variable(take().text);
    }
    if (peek().kind == Kind::Divide) term.place.reset();
    term.coefficient /= takeDivisor();
}

void LpReader::takeBrackets(double factor, LpSum& sum) {
    LpSum inside;
    while (!accept(Kind::Close)) {
        if (!inside.empty() && peek().kind != Kind::Sign) expected("'+', '-' or ']'");
        takeTerm(inside, false, true);
    }
    factor /= takeDivisor();
    for (const LpTerm& term : inside) sum.push_back({factor * term.coefficient, term.variable, term.factor});
    if (!std::isfinite(factor)) fail("a coefficient must be finite");
}

}  // namespace ipmscope
