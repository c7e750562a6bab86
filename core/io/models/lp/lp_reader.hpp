#pragma once

#include <algorithm>
#include <optional>
#include <unordered_map>

#include "core/io/models/lp/lp.hpp"
#include "core/io/models/lp/lp_hyphens.hpp"
#include "core/io/models/lp/lp_sections.hpp"

namespace ipmscope {

struct LpTerm {
    double coefficient = 1;
    /// None for a constant, and two for a product.
    std::optional<std::size_t> variable{};
    std::optional<std::size_t> factor{};
    /// Absent inside brackets.
    std::optional<LpPlaces::Number> place{};
};

using LpSum = std::vector<LpTerm>;

/// Goes through the tokens of an LP file and reads its sums. Variables are added to the model as they are met.
class LpReader {
public:
    using Kind = LpToken::Kind;

    LpReader(std::string_view text, Model& model)
        : text_(text), tokens_(lpTokensOfFile(text, model.notices)), model_(model) {}

    const LpToken& peek(std::size_t ahead = 0) const {
        return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
    }
    const LpToken& take() { return tokens_[std::min(next_++, tokens_.size() - 1)]; }
    bool accept(Kind kind);

    std::size_t offset() const { return static_cast<std::size_t>(peek().text.data() - text_.data()); }
    std::size_t endOfLast() const;
    std::size_t lineOfLast() const { return tokens_[std::clamp<std::size_t>(next_, 1, tokens_.size()) - 1].line; }

    /// If one stands here, and is not a variable or a row of that name.
    std::optional<LpHeading> heading() const;
    /// As it is written.
    std::string_view headingText() const;
    LpSection takeHeading();
    bool atSectionEnd() const { return peek().kind == Kind::End || heading(); }

    /// Call it before each statement, so that headings can be told from variables by their indentation.
    void beginStatement();

    /// Empty if there is none.
    std::string_view takeLabel();
    /// It may be empty. To the right of a relation it ends with its line, as the next row may begin with a sign.
    LpSum takeSum(bool endsWithLine);

    /// A bound's number, which another bound may follow on its line. Empty if no number stands here.
    LpSum takeConstant();

    bool knows(std::string_view name) const { return columnOf_.contains(name); }
    std::size_t variable(std::string_view name);
    /// Once all is read: 2e1 is twenty, even where there is a variable e1.
    void noticeExponents();

    [[noreturn]] void fail(const std::string& cause) const;
    [[noreturn]] void expected(const std::string& what) const;

private:
    bool isIndented() const { return offset() > 0 && text_[offset() - 1] != '\n'; }
    bool isVariableLike(const LpHeading& found) const;
    bool beginsList(std::size_t ahead) const;
    bool atVariable() const;
    void takeTerm(LpSum& sum, bool endsWithLine, bool isBracketed);
    double takeDivisor();
    void takeBrackets(double factor, LpSum& sum);
    void takeProduct(LpTerm& term);
    void noticeRepeats(const LpSum& sum);

    std::string_view text_;
    std::vector<LpToken> tokens_;
    std::size_t next_ = 0;
    std::optional<LpSection> section_;
    /// For each variable, where the last sum that had it ended.
    std::vector<std::size_t> lastSumOf_;
    bool hasNoticedRepeat_ = false;
    bool indentsStatements_ = true;
    Model& model_;
    std::unordered_map<std::string_view, std::size_t> columnOf_;
};

}  // namespace ipmscope
