#include "core/study/lessons/markup.hpp"

#include <optional>
#include <utility>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

class MarkupParser {
public:
    explicit MarkupParser(std::string_view text) : text_(text) {}

    std::vector<TextPiece> parse() {
        while (at_ < text_.size()) {
            if (takeEscape() || takeExpression() || takeCode() || takeFormula() || takePicture() || takeStars())
                continue;
            addText(text_.substr(at_++, 1));
        }
        return std::move(pieces_);
    }

private:
    using Kind = TextPiece::Kind;
    static constexpr std::size_t nowhere = std::string_view::npos;

    unsigned char letterAt(std::size_t place) const {
        return static_cast<unsigned char>(place < text_.size() ? text_[place] : ' ');
    }
    bool isBlank(std::size_t place) const { return std::isspace(letterAt(place)) != 0; }

    void addText(std::string_view text) {
        if (!std::exchange(isInText_, true)) pieces_.emplace_back();
        pieces_.back().text += text;
    }

    /// What lies between the opening mark and `close`.
    bool add(Kind kind, std::size_t close) {
        pieces_.push_back({kind, std::string(text_.substr(at_ + 1, close - at_ - 1))});
        isInText_ = false;
        at_ = close + 1;
        return true;
    }

    bool takeEscape() {
        if (letterAt(at_) != '\\' ||
            std::string_view("*$`{}").find(static_cast<char>(letterAt(at_ + 1))) == nowhere)
            return false;
        addText(text_.substr(at_ + 1, 1));
        at_ += 2;
        return true;
    }

    bool takeExpression() {
        if (letterAt(at_) != '{') return false;
        const std::size_t close = text_.find('}', at_);
        if (close == nowhere) throw InputError("a '{' is not closed on its line");
        add(Kind::Expression, close);
        TextPiece& piece = pieces_.back();
        piece.text = std::string(trim(piece.text));
        if (const std::size_t mark = piece.text.find(';'); mark != nowhere) {
            const std::string_view digits = trim(std::string_view(piece.text).substr(mark + 1));
            if (digits.size() != 1 || digits[0] < '0' || digits[0] > '9')
                throw InputError("the ';' in " + inQuotes(piece.text) + " must be followed by 0 to 9 decimals");
            piece.decimals = digits[0] - '0';
            piece.text = std::string(trim(std::string_view(piece.text).substr(0, mark)));
        }
        if (piece.text.ends_with('%')) {
            piece.kind = Kind::Percentage;
            piece.text.pop_back();
        }
        return true;
    }

    bool takeCode() {
        const std::size_t close = letterAt(at_) == '`' ? text_.find('`', at_ + 1) : nowhere;
        return close != nowhere && add(Kind::Code, close);
    }

    /// Prices are not formulas: "$5 and $6", "${a.objective}".
    bool takeFormula() {
        if (letterAt(at_) != '$' || isBlank(at_ + 1) || letterAt(at_ + 1) == '{') return false;
        const std::size_t marks = letterAt(at_ + 1) == '$' ? 2 : 1;
        const std::size_t close = text_.find(text_.substr(at_, marks), at_ + marks);
        if (close == nowhere) return false;
        if (marks == 1 &&
            (isBlank(close - 1) || std::isdigit(letterAt(close + 1)) != 0 || letterAt(close + 1) == '{'))
            return false;
        at_ += marks - 1;
        add(Kind::Formula, close);
        at_ += marks - 1;
        return true;
    }

    bool takePicture() {
        const std::size_t middle = text_.substr(at_).starts_with("![") ? text_.find("](", at_) : nowhere;
        const std::size_t close = middle == nowhere ? nowhere : text_.find(')', middle);
        if (close == nowhere) return false;
        ++at_;
        add(Kind::Picture, middle);
        pieces_.back().file = trim(text_.substr(middle + 2, close - middle - 2));
        at_ = close + 1;
        return true;
    }

    /// Stars count only at the edges of words, so that 2*3*4 and the optimum x* stay as they are.
    bool takeStars() {
        if (letterAt(at_) != '*') return false;
        const bool isStrong = letterAt(at_ + 1) == '*';
        const std::size_t after = at_ + (isStrong ? 2 : 1);
        std::optional<std::size_t>& opening = isStrong ? strongFrom_ : emphasisFrom_;
        if (opening && !isBlank(at_ - 1) && std::isalnum(letterAt(after)) == 0) {
            pieces_[*opening].text.clear();
            for (std::size_t k = *opening; k < pieces_.size(); ++k)
                (isStrong ? pieces_[k].isStrong : pieces_[k].isEmphasised) = true;
            opening.reset();
        } else {
            const bool opens =
                !isBlank(after) && (isBlank(at_ - 1) || std::string_view("(*\"").find(text_[at_ - 1]) != nowhere);
            if (opens) opening = pieces_.size();
            pieces_.push_back({Kind::Text, isStrong ? "**" : "*"});
        }
        isInText_ = false;
        at_ = after;
        return true;
    }

    std::string_view text_;
    std::size_t at_ = 0;
    std::vector<TextPiece> pieces_;
    bool isInText_ = false;
    /// The pieces that hold stars whose partners may yet come.
    std::optional<std::size_t> emphasisFrom_;
    std::optional<std::size_t> strongFrom_;
};

}  // namespace

std::vector<TextPiece> piecesOf(std::string_view text) {
    return MarkupParser(text).parse();
}

}  // namespace ipmscope
