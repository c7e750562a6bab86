#include "core/io/models/lp/lp_hyphens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "core/io/models/lp/lp_sections.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

bool touch(const LpToken& first, const LpToken& second) {
    return first.text.data() + first.text.size() == second.text.data();
}

/// What a file shows of its habits, from tokens in which the names have kept their signs.
class LpHabits {
public:
    explicit LpHabits(const std::vector<LpToken>& tokens) {
        for (std::size_t k = 1; k + 1 < tokens.size(); ++k) {
            noteSpacing(tokens[k - 1], tokens[k], tokens[k + 1]);
            if (tokens[k].isRelation() || tokens[k].kind == Kind::Colon ||
                (tokens[k].kind != Kind::Sign && tokens[k].startsLine && tokens[k - 1].kind == Kind::Name))
                endSum();
            if (tokens[k].kind == Kind::Name && tokens[k + 1].kind != Kind::Colon)
                noteName(std::span(tokens).subspan(k));
        }
        endSum();
    }

    /// The first name with a sign in it; null if there is none.
    const LpToken* firstSigned() const { return signed_.empty() ? nullptr : signed_.front(); }
    bool spacesSigns() const { return spacedSigns_; }
    bool spacesAll() const { return !tightArithmetic_ && (spacedSigns_ || (spacedRelations_ && !tightRelations_)); }

    /// The first that is hardly a difference; null if there is none.
    const LpToken* firstLikelyName() const {
        if (certain_ != nullptr) return certain_;
        const auto found =
            std::ranges::find_if(signed_, [&](const LpToken* name) { return !isDifference(name->text); });
        return found == signed_.end() ? nullptr : *found;
    }

private:
    using Kind = LpToken::Kind;

    void noteSpacing(const LpToken& before, const LpToken& token, const LpToken& after) {
        const bool followsTerm = before.kind == Kind::Name || before.kind == Kind::Number;
        if (token.kind == Kind::Sign && followsTerm)
            (touch(before, token) ? tightArithmetic_ : spacedSigns_) = true;
        if (token.kind == Kind::Number && after.kind == Kind::Name && touch(token, after)) tightArithmetic_ = true;
        if (token.isRelation())
            (touch(before, token) || touch(token, after) ? tightRelations_ : spacedRelations_) = true;
    }

    void noteName(std::span<const LpToken> rest) {
        const LpToken& name = rest.front();
        const std::optional<LpHeading> heading = name.startsLine ? lpHeadingAt(rest) : std::nullopt;
        if (heading && rest[heading->tokens].startsLine) {
            isPastRows_ = isPastRows_ || heading->section >= LpSection::Bounds;
            return;
        }
        if (name.text.find_first_of("+-") == std::string_view::npos || isLpName(name.text)) {
            plain_.insert(name.text);
            plainInSum_.push_back(name.text);
            return;
        }
        signedInSum_.push_back(&name);
        if (seen_.insert(name.text).second) {
            signed_.push_back(&name);
        } else if (isPastRows_ && certain_ == nullptr) {
            // Bounds and lists of integers hold no differences.
            certain_ = &name;
        }
    }

    /// Nobody writes a + a-1 for 2 a - 1.
    void endSum() {
        if (!signedInSum_.empty()) std::ranges::sort(plainInSum_);
        for (const LpToken* name : signedInSum_) {
            if (certain_ == nullptr &&
                std::ranges::binary_search(plainInSum_, name->text.substr(0, name->text.find('-'))))
                certain_ = name;
        }
        plainInSum_.clear();
        signedInSum_.clear();
    }

    /// Of variables that also stand alone, and of numbers as one would write them.
    bool isDifference(std::string_view name) const {
        try {
            return std::ranges::all_of(lpTokens(name), [&](const LpToken& part) {
                if (part.kind == Kind::Name) return plain_.contains(part.text);
                return !part.text.starts_with('0') || part.text.starts_with("0.");
            });
        } catch (const InputError&) {
            return false;
        }
    }

    std::unordered_set<std::string_view> plain_;
    std::unordered_set<std::string_view> seen_;
    std::vector<const LpToken*> signed_;
    std::vector<std::string_view> plainInSum_;
    std::vector<const LpToken*> signedInSum_;
    const LpToken* certain_ = nullptr;
    bool isPastRows_ = false;
    bool tightArithmetic_ = false;
    bool spacedSigns_ = false;
    bool tightRelations_ = false;
    bool spacedRelations_ = false;
};

bool hasSignInName(const LpToken& token) {
    return token.kind == LpToken::Kind::Name && token.text.find_first_of("+-") != std::string_view::npos;
}

}  // namespace

std::vector<LpToken> lpTokensOfFile(std::string_view text, std::vector<std::string>& notices) {
    const bool isByGurobi =
        text.substr(0, 1024).find("\\ LP format - for model browsing") != std::string_view::npos;
    std::vector<LpToken> tokens = lpTokens(text, isByGurobi ? LpSigns::All : LpSigns::InnerHyphens);
    if (std::ranges::none_of(tokens, hasSignInName)) return tokens;
    const LpHabits habits(tokens);
    if (habits.firstSigned() == nullptr) return tokens;

    const LpToken* likely = habits.firstLikelyName();
    const LpToken& example = likely != nullptr ? *likely : *habits.firstSigned();
    if (isByGurobi || (habits.spacesAll() && likely != nullptr)) {
        notices.push_back(
            fmt::format("{} on line {} is read as one name, as is every word with a hyphen. To subtract, put "
                        "spaces around the minus.",
                        inQuotes(example.text), example.line));
        return tokens;
    }
    if (habits.spacesAll() || (habits.spacesSigns() && likely != nullptr)) {
        notices.push_back(
            fmt::format("{} on line {} is read as a subtraction. If it is one name, write '_' for its hyphen.",
                        inQuotes(example.text), example.line));
    }
    return lpTokens(text);
}

}  // namespace ipmscope
