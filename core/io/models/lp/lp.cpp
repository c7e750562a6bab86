#include "core/io/models/lp/lp.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

#include "core/io/file.hpp"
#include "core/io/models/lp/lp_notices.hpp"
#include "core/io/models/lp/lp_reader.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

bool isConstant(const LpSum& sum) {
    return std::ranges::none_of(sum, [](const LpTerm& term) { return term.variable.has_value(); });
}

double constantOf(const LpSum& sum) {
    double total = 0;
    for (const LpTerm& term : sum) total += term.variable ? 0 : term.coefficient;
    return total;
}

LpToken::Kind mirrored(LpToken::Kind relation) {
    using enum LpToken::Kind;
    if (relation == Equal) return Equal;
    return relation == AtMost ? AtLeast : AtMost;
}

/// One side of a row or of a variable's range: what it is compared with, seen from the row.
struct Limit {
    LpToken::Kind relation;
    double value;
    std::optional<LpPlaces::Number> place{};

    Limit(LpToken::Kind kind, const LpSum& sum) : relation(kind), value(constantOf(sum)) {
        for (const LpTerm& term : sum) place = term.variable ? place : term.place;
    }
};

class LpParser {
public:
    LpParser(std::string_view text, LpPlaces* places) : text_(text), in_(text, model_), places_(places) {}

    Model parse() {
        if (const auto first = in_.heading(); !first || first->section > LpSection::Maximise)
            in_.expected("Minimize or Maximize");
        model_.maximise = in_.takeHeading() == LpSection::Maximise;
        takeObjective();
        LpSection section = LpSection::Constraints;
        while (in_.peek().kind != Kind::End && section != LpSection::End) {
            heading_ = in_.headingText();
            section = in_.takeHeading();
            while (section != LpSection::End && !in_.atSectionEnd()) takeStatement(section);
            if (section <= LpSection::Bounds) noteRoomForBounds(section == LpSection::Bounds);
        }
        if (in_.peek().kind != Kind::End)
            failAtLine(in_.peek().line,
                       inQuotes(in_.peek().text) + " comes after End, which must be the last word of the problem");
        return finish(section == LpSection::End);
    }

private:
    using Kind = LpToken::Kind;

    LpUses& usesOf(std::size_t variable) {
        uses_.resize(model_.c.size());
        return uses_[variable];
    }

    void noteRoomForBounds(bool isInBounds) {
        if (places_ == nullptr) return;
        places_->boundsEnd = std::min(text_.find('\n', in_.endOfLast()), text_.size());
        places_->isInBounds = isInBounds;
    }

    void takeObjective() {
        if (!in_.atSectionEnd()) in_.beginStatement();
        in_.takeLabel();
        // A textbook names the objective: z = 3 x + 2 y.
        if (in_.peek().kind == Kind::Name && in_.peek(1).kind == Kind::Equal) {
            objectiveName_ = in_.take();
            in_.take();
        }
        for (const LpTerm& term : in_.takeSum(false)) {
            if (term.variable) usesOf(*term.variable).inObjective = true;
            if (term.factor) {
                usesOf(*term.variable).inProduct = usesOf(*term.factor).inProduct = true;
                model_.Q.emplace_back(*term.variable, *term.factor, term.coefficient);
                model_.Q.emplace_back(*term.factor, *term.variable, term.coefficient);
                continue;
            }
            (term.variable ? model_.c[*term.variable] : model_.constant) += term.coefficient;
            if (places_ != nullptr && term.variable && term.place) places_->c[*term.variable] = *term.place;
        }
        if (!std::isfinite(model_.constant)) in_.fail("the objective's constant must be finite");
        if (places_ != nullptr) places_->objectiveEnd = in_.endOfLast();
        noteRoomForBounds(false);
        in_.accept(Kind::Comma);
        if (!in_.atSectionEnd()) in_.expected("'+', '-' or Subject To");
    }

    void takeStatement(LpSection section) {
        if (section == LpSection::Unsupported)
            failAtLine(in_.peek().line,
                       "only LPs and QPs with linear constraints are supported, so this section cannot be used: " +
                           inQuotes(heading_));
        in_.beginStatement();
        if (section == LpSection::General || section == LpSection::Binary) return takeInteger(section);
        const std::string_view label = in_.takeLabel();
        if (section == LpSection::Bounds || startsList() || isFree(in_.peek(1))) {
            takeBound(section == LpSection::Bounds);
        } else {
            const std::size_t entries = model_.A.size();
            takeRow(label);
            if (section == LpSection::Cuts) dropLastRow(entries);
        }
        // A full stop or a comma may end a textbook's line.
        if (!in_.peek().startsLine && in_.peek().text == ".") in_.take();
        const bool isSeparated =
            in_.accept(Kind::Comma) || in_.peek().startsLine || in_.peek(1).kind == Kind::Colon;
        if (!isSeparated && !(section == LpSection::Bounds && startsBound())) in_.expected("the end of the line");
    }

    /// Whether another bound follows on this line, set apart by a blank.
    bool startsBound() const {
        if (in_.offset() == in_.endOfLast()) return false;
        return !in_.peek().isRelation() && !in_.peek(1).startsLine;
    }

    /// Cuts only help a search for integers. They are no part of the model, and other solvers relax it without
    /// them.
    void dropLastRow(std::size_t entriesBefore) {
        model_.A.erase(model_.A.begin() + static_cast<std::ptrdiff_t>(entriesBefore), model_.A.end());
        model_.rowNames.pop_back();
        model_.rowLower.pop_back();
        model_.rowUpper.pop_back();
        if (places_ != nullptr) {
            places_->rowLower.erase(model_.rowNames.size());
            places_->rowUpper.erase(model_.rowNames.size());
        }
        ++cuts_;
    }

    void takeInteger(LpSection section) {
        for (const std::size_t j : takeVariables()) {
            integers_.insert(j);
            if (section == LpSection::General) continue;
            usesOf(j).hasLower = true;
            model_.lower[j] = std::max(model_.lower[j], 0.0);
            model_.upper[j] = std::min(model_.upper[j], 1.0);
        }
    }

    static bool isFree(const LpToken& token) {
        return token.kind == Kind::Name && !token.startsLine && lowerCase(token.text) == "free";
    }

    /// "x,y" is one name, unless it is new and its parts are not.
    bool isTightList(std::string_view name) const {
        return name.find(',') != std::string_view::npos && !in_.knows(name) &&
               std::ranges::all_of(split(name, ','), [&](std::string_view part) { return in_.knows(part); });
    }

    bool startsList() const {
        const std::size_t first = in_.peek().kind == Kind::Number && in_.peek(1).isRelation() ? 2 : 0;
        const LpToken& name = in_.peek(first);
        if (name.kind != Kind::Name) return false;
        return isTightList(name.text) ||
               (in_.peek(first + 1).kind == Kind::Comma && !in_.peek(first + 2).startsLine);
    }

    std::vector<std::size_t> takeVariables() {
        std::vector<std::size_t> found;
        do {
            if (in_.peek().kind != Kind::Name) in_.expected("a variable");
            const std::string_view name = in_.take().text;
            for (const std::string_view part : isTightList(name) ? split(name, ',') : std::vector{name})
                found.push_back(in_.variable(part));
        } while (!in_.peek(1).startsLine && in_.accept(Kind::Comma));
        return found;
    }

    Kind takeRelation(const std::string& wanted) {
        if (!in_.peek().isRelation()) in_.expected(wanted);
        return in_.take().kind;
    }

    LpSum takeNumber() {
        LpSum sum = in_.takeSum(true);
        if (sum.empty()) in_.expected("a number");
        if (!isConstant(sum)) in_.fail("a bound, or an end of a range, must be a number, without variables");
        return sum;
    }

    void takeBound(bool mayShareLine) {
        std::vector<Limit> limits;
        if (in_.peek().kind != Kind::Name) {
            const LpSum left = takeNumber();
            limits.emplace_back(mirrored(takeRelation("<=, >= or =")), left);
        }
        const std::vector<std::size_t> variables = takeVariables();
        if (limits.empty() && isFree(in_.peek())) {
            in_.take();
            limits = {{Kind::AtLeast, {{-HUGE_VAL}}}, {Kind::AtMost, {{HUGE_VAL}}}};
        } else if (limits.empty() || (in_.peek().isRelation() && !in_.peek().startsLine)) {
            const Kind relation = takeRelation("<=, >=, = or free");
            const LpSum number = mayShareLine ? in_.takeConstant() : LpSum();
            limits.emplace_back(relation, number.empty() ? takeNumber() : number);
        }
        for (Limit& limit : limits) limit.place = variables.size() == 1 ? limit.place : std::nullopt;
        for (const std::size_t j : variables) {
            apply(limits, j, model_.lower[j], model_.upper[j], &LpPlaces::lower, &LpPlaces::upper);
            for (const Limit& limit : limits)
                (limit.relation == Kind::AtMost ? usesOf(j).hasUpper : usesOf(j).hasLower) = true;
        }
    }

    std::size_t columnOf(std::string_view token) const {
        const auto offset = static_cast<std::size_t>(token.data() - text_.data());
        return offset - text_.rfind('\n', offset);
    }

    /// After "1 <= x", a line "- y <= 2" may be the rest of a range, or a row of its own.
    void continueRange(std::string_view label, LpSum& middle) {
        const LpToken& next = in_.peek();
        if (next.kind != Kind::Sign) return;
        if (!label.empty() && columnOf(next.text) > columnOf(label)) {
            const LpSum rest = in_.takeSum(false);
            middle.insert(middle.end(), rest.begin(), rest.end());
        } else if (!std::exchange(hasNoticedRange_, true)) {
            model_.notices.push_back(
                fmt::format("Line {} is read as a new constraint. To continue a range, give the range a label and "
                            "indent the line.",
                            next.line));
        }
    }

    void takeRow(std::string_view label) {
        const LpSum left = in_.takeSum(false);
        const Kind relation = takeRelation("'+', '-', <=, >= or =");
        const std::size_t line = in_.lineOfLast();
        LpSum right = in_.takeSum(true);
        if (right.empty()) in_.expected("a number");
        if (isConstant(left) && !isConstant(right)) continueRange(label, right);
        if (in_.lineOfLast() > line && !isConstant(left) && in_.peek().isRelation())
            failAtLine(line, "the right-hand side is missing");
        const std::size_t i =
            model_.addRow(label.empty() ? fmt::format("r{}", model_.rowNames.size() + 1) : std::string(label),
                          -HUGE_VAL, HUGE_VAL);
        const bool isRange = in_.peek().isRelation() && !(in_.peek().startsLine && isConstant(right));
        const bool isReversed = isConstant(left) && (isRange || !isConstant(right));
        if (isRange && !isReversed)
            in_.fail(
                "there is a second <=, >= or =; write a range as 1 <= x + y <= 2, and put each constraint on a "
                "line of its own");
        std::vector<Limit> limits{isReversed ? Limit(mirrored(relation), left) : Limit(relation, right)};
        if (!isReversed && !limits[0].place)
            limits[0].place = {.begin = in_.endOfLast(), .end = in_.endOfLast(), .followsTerm = true};
        if (isRange) {
            const Kind second = in_.take().kind;
            limits.emplace_back(second, takeNumber());
        }
        addEntries(i, isReversed ? right : left, 1);
        if (!isReversed) addEntries(i, right, -1);
        for (Limit& limit : limits) limit.value -= constantOf(isReversed ? right : left);
        apply(limits, i, model_.rowLower[i], model_.rowUpper[i], &LpPlaces::rowLower, &LpPlaces::rowUpper);
    }

    void addEntries(std::size_t row, const LpSum& sum, double sign) {
        for (const LpTerm& term : sum) {
            if (term.factor) in_.fail("quadratic constraints are not supported");
            if (!term.variable) continue;
            model_.A.emplace_back(row, *term.variable, sign * term.coefficient);
            LpUses& use = usesOf(*term.variable);
            use.inRow = use.inRow || sign > 0;
            use.onRight += sign < 0 ? 1 : 0;
        }
    }

    using PlaceMap = std::map<std::size_t, LpPlaces::Number> LpPlaces::*;

    void apply(const std::vector<Limit>& limits, std::size_t index, double& lower, double& upper,
               PlaceMap lowerPlaces, PlaceMap upperPlaces) {
        if (limits.size() == 2 &&
            (limits[0].relation == Kind::Equal || limits[0].relation != mirrored(limits[1].relation)))
            in_.fail("the two relations of a range must both be <=, or both >=");
        const auto set = [&](const Limit& limit, double& bound, PlaceMap where) {
            bound = boundFromFile(limit.value);
            if (places_ == nullptr) return;
            (places_->*where).erase(index);
            if (limit.place) (places_->*where)[index] = *limit.place;
        };
        for (const Limit& limit : limits) {
            if (limit.relation != Kind::AtMost) set(limit, lower, lowerPlaces);
            if (limit.relation != Kind::AtLeast) set(limit, upper, upperPlaces);
        }
        if (!(lower < HUGE_VAL && upper > -HUGE_VAL))
            in_.fail("no finite value satisfies a lower bound of +inf or an upper bound of -inf");
    }

    Model finish(bool hasEnd) {
        if (model_.c.empty()) in_.fail("the problem has no variables");
        if (in_.knows(objectiveName_.text))
            failAtLine(objectiveName_.line,
                       inQuotes(objectiveName_.text) + " names both the objective and a variable");
        if (!integers_.empty())
            model_.notices.push_back(
                fmt::format("Integer variables are relaxed to continuous ones ({} of them).", integers_.size()));
        if (cuts_ > 0)
            model_.notices.push_back(
                fmt::format("User cuts are not part of the model, and are left out ({} of them).", cuts_));
        takeGlpkConstant(text_, model_);
        uses_.resize(model_.c.size());
        addLpNotices(model_, uses_);
        in_.noticeExponents();
        if (!hasEnd) model_.notices.emplace_back("The text has no End line; check that it is complete.");
        return std::move(model_);
    }

    std::string_view text_;
    Model model_;
    LpReader in_;
    LpPlaces* places_;
    LpToken objectiveName_;
    std::set<std::size_t> integers_;
    std::vector<LpUses> uses_;
    std::string_view heading_;
    std::size_t cuts_ = 0;
    bool hasNoticedRange_ = false;
};

}  // namespace

Model parseLp(std::string_view text, LpPlaces* places) {
    requireMemory(20 * static_cast<double>(text.size()), "reading the problem");
    return LpParser(text, places).parse();
}

bool looksLikeLp(std::string_view text) {
    text = trim(text.substr(std::min(text.find_first_not_of(" \t\n"), text.size()), 16));
    const std::string word = lowerCase(text.substr(0, text.find_first_of(" \t\n:")));
    const std::array tokens{LpToken{.kind = LpToken::Kind::Name, .text = word}, LpToken()};
    const std::optional<LpHeading> heading = lpHeadingAt(tokens);
    return text.starts_with('\\') || (heading && heading->section <= LpSection::Maximise);
}

}  // namespace ipmscope
