#include "core/study/lessons/tex.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// From pairs such as "mu μ".
std::map<std::string, std::string> texTable(std::string_view pairs) {
    std::map<std::string, std::string> table;
    const std::vector<std::string_view> all = words(pairs);
    for (std::size_t k = 0; k + 1 < all.size(); k += 2) table.emplace(all[k], all[k + 1]);
    return table;
}

const auto& texSymbols() {
    static const auto all = texTable(
        "alpha α beta β gamma γ delta δ epsilon ε varepsilon ε zeta ζ eta η theta θ iota ι kappa κ lambda λ mu μ "
        "nu ν xi ξ pi π rho ρ sigma σ tau τ phi φ varphi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ "
        "Xi Ξ Pi Π Sigma Σ Phi Φ Psi Ψ Omega Ω infty ∞ nabla ∇ partial ∂ sum ∑ prod ∏ int ∫ cdot · circ ∘ top T "
        "ast * star * prime ′ ell ℓ dots … ldots … cdots ⋯ forall ∀ exists ∃ langle ⟨ rangle ⟩ | ‖ lVert ‖ rVert ‖ "
        "Vert ‖ lvert | rvert | { { } } % % _ _ # # & &amp; , &#8201; ; &#8197; : &#8197; quad &#8195; "
        "qquad &#8195;&#8195; min min&#8201; max max&#8201; log log&#8201; ln ln&#8201; exp exp&#8201; lim "
        "lim&#8201; "
        "sin sin&#8201; cos cos&#8201; det det&#8201; arg arg&#8201; inf inf&#8201; sup sup&#8201;");
    return all;
}

/// These get room on both sides.
const auto& texOperators() {
    static const auto all = texTable(
        "le ≤ leq ≤ ge ≥ geq ≥ ne ≠ neq ≠ approx ≈ sim ∼ equiv ≡ propto ∝ ll ≪ gg ≫ to → rightarrow → leftarrow ← "
        "Rightarrow ⇒ iff ⇔ in ∈ subset ⊂ subseteq ⊆ times × pm ± succ ≻ succeq ⪰ perp ⊥ mid |");
    return all;
}

const auto& texAccents() {
    static const auto all = texTable("hat &#770; tilde &#771; bar &#772; overline &#773; dot &#775;");
    return all;
}

/// Its pieces side by side, if it has tables among them.
std::string lineOf(const std::string& html) {
    return html.find("<table>") == std::string::npos ? html : "<table><tr><td>" + html + "</td></tr></table>";
}

class TexReader {
public:
    TexReader(std::string_view formula, bool stacks) : rest_(formula), stacks_(stacks) {}

    bool hasStacked() const { return hasStacked_; }

    std::string whole() {
        std::string html = sequence();
        if (!rest_.empty()) throw InputError("a formula has a '}' too many");
        return html;
    }

private:
    std::string sequence() {
        std::string html;
        for (skipBlanks(); !rest_.empty() && rest_.front() != '}'; skipBlanks()) html += atom();
        return html;
    }

    void skipBlanks() {
        while (!isText_ && rest_.starts_with(' ')) rest_.remove_prefix(1);
    }

    /// With the rest of its UTF-8 bytes.
    std::string_view takeLetter() {
        std::size_t length = 1;
        while (length < rest_.size() && (static_cast<unsigned char>(rest_[length]) & 0xC0U) == 0x80U) ++length;
        return std::exchange(rest_, rest_.substr(length)).substr(0, length);
    }

    std::string spaced(const std::string& symbol) {
        followsOperand_ = false;
        return scripts_ > 0 || isText_ ? symbol : " " + symbol + " ";
    }

    std::string argument() {
        skipBlanks();
        if (rest_.empty() || rest_.front() == '}') throw InputError("a formula ends where it needs an argument");
        followsOperand_ = false;
        std::string html = atom();
        followsOperand_ = true;
        return html;
    }

    std::string atom() {
        constexpr int deepest = 30;
        if (++depth_ > deepest) throw InputError("a formula is nested too deeply");
        std::string html = symbol(takeLetter());
        --depth_;
        return html;
    }

    std::string symbol(std::string_view letter) {
        if (letter == "\\") return command();
        if (letter == "{") return group();
        if (letter == "_" || letter == "^") return script(letter == "_" ? "sub" : "sup");
        if (letter == "<" || letter == ">") return spaced(letter == "<" ? "&lt;" : "&gt;");
        if (letter == "=") return spaced("=");
        const bool isBinary =
            std::exchange(followsOperand_, std::string_view("([,").find(letter) == std::string_view::npos);
        if (!isText_ && (letter == "+" || letter == "-")) {
            const std::string sign = letter == "+" ? "+" : "−";
            return isBinary ? spaced(sign) : sign;
        }
        if (letter == "&") return "&amp;";
        if (letter == "," && scripts_ == 0) return ", ";
        const bool isVariable = !isText_ && std::isalpha(static_cast<unsigned char>(letter.front())) != 0;
        return isVariable ? "<i>" + std::string(letter) + "</i>" : std::string(letter);
    }

    std::string group() {
        std::string html = sequence();
        if (rest_.empty()) throw InputError("a '{' in a formula is not closed");
        rest_.remove_prefix(1);
        return html;
    }

    std::string script(const std::string& tag) {
        // Qt would set a script of a script on the same line as the first.
        if (scripts_ > 0) return std::string(tag == "sub" ? "_" : "^").append(operand());
        ++scripts_;
        const std::string html = argument();
        --scripts_;
        return "<" + tag + ">" + html + "</" + tag + ">";
    }

    /// In parentheses unless it is one symbol or one number.
    std::string operand() {
        skipBlanks();
        const std::string_view from = rest_;
        const std::string html = argument();
        std::string_view source = from.substr(0, from.size() - rest_.size());
        if (source.starts_with('{')) source = trim(source.substr(1, source.size() - 2));
        const bool isOne =
            source.size() <= 1 || parseNumber(source) || texSymbols().contains(std::string(source.substr(1)));
        return isOne ? html : "(" + html + ")";
    }

    std::string upright() {
        skipBlanks();
        const bool was = std::exchange(isText_, true);
        std::string html = argument();
        isText_ = was;
        return html;
    }

    std::string command() {
        if (rest_.empty()) throw InputError("a formula ends in a backslash");
        const auto length = static_cast<std::size_t>(
            std::ranges::find_if(rest_, [](unsigned char letter) { return std::isalpha(letter) == 0; }) -
            rest_.begin());
        const std::string name(length == 0 ? takeLetter()
                                           : std::exchange(rest_, rest_.substr(length)).substr(0, length));
        if (texOperators().contains(name)) return spaced(texOperators().at(name));
        if (name == "left" || name == "right" || name == "!" || name == " ") return name == " " ? " " : "";
        followsOperand_ = true;
        if (texSymbols().contains(name)) return texSymbols().at(name);
        if (texAccents().contains(name)) return "<i>" + upright() + texAccents().at(name) + "</i>";
        if (name == "text" || name == "mathrm" || name == "operatorname" || name == "mathsf") return upright();
        if (name == "mathbf" || name == "mathbb") return "<b>" + upright() + "</b>";
        if (name == "mathcal" || name == "mathit") return argument();
        if (name == "sqrt") return "√" + operand();
        if (name == "begin") return matrix();
        if (name != "frac" && name != "tfrac" && name != "dfrac")
            throw InputError("formulas do not know " + inQuotes("\\" + name));
        return name != "tfrac" && mayStack() && !rest_.starts_with("12") && !rest_.starts_with("{1}{2}")
                   ? stackedFraction()
                   : slashedFraction();
    }

    /// A table cannot stand inside a script, or inside the tags of an accent.
    bool mayStack() const { return stacks_ && scripts_ == 0 && !isText_; }

    /// Breaks the line of cells that the formula is, to put this table in one of its own.
    std::string inOwnCell(const std::string& rows) {
        hasStacked_ = followsOperand_ = true;
        return "</td><td><table>" + rows + "</table></td><td>";
    }

    std::string stackedFraction() {
        const std::string above = lineOf(argument());
        const std::string below = lineOf(argument());
        return inOwnCell("<tr><td class=\"above\">" + above + "</td></tr><tr><td class=\"entry\">" + below +
                         "</td></tr>");
    }

    bool skip(std::string_view word) {
        skipBlanks();
        const bool isThere = rest_.starts_with(word);
        if (isThere) rest_.remove_prefix(word.size());
        return isThere;
    }

    std::vector<std::vector<std::string>> entriesUpTo(const std::string& end) {
        constexpr std::size_t mostOfSide = 8;
        std::vector<std::vector<std::string>> rows{{""}};
        for (followsOperand_ = false; !skip(end);) {
            if (rest_.empty() || rest_.starts_with('}')) throw InputError("a matrix needs its " + inQuotes(end));
            const bool endsRow = skip("\\\\");
            if (endsRow) rows.emplace_back();
            if (endsRow || skip("&")) {
                rows.back().emplace_back();
                followsOperand_ = false;
            } else {
                rows.back().back() += atom();
            }
            if (std::max(rows.size(), rows.back().size()) > mostOfSide)
                throw InputError("a matrix has at most 8 rows and columns");
        }
        if (rows.size() > 1 && rows.back() == std::vector<std::string>{""}) rows.pop_back();
        if (std::ranges::any_of(rows, [&](const auto& row) { return row.size() != rows.front().size(); }))
            throw InputError("the rows of a matrix must have the same number of entries");
        return rows;
    }

    std::string matrix() {
        const bool isRound = skip("{pmatrix}");
        if (!isRound && !skip("{bmatrix}")) throw InputError("a formula's \\begin takes {bmatrix} or {pmatrix}");
        const auto rows = entriesUpTo(isRound ? "\\end{pmatrix}" : "\\end{bmatrix}");
        followsOperand_ = true;
        std::vector<std::string> lines;
        for (const std::vector<std::string>& row : rows) {
            std::string cells;
            for (const std::string& entry : row) cells += "<td class=\"entry\">" + lineOf(entry) + "</td>";
            lines.push_back(mayStack() ? "<tr>" + cells + "</tr>" : join(row, ", "));
        }
        if (!mayStack()) return "[" + join(lines, "; ") + "]";
        return inOwnCell("<tr><td class=\"opening\"></td><td><table>" + join(lines, "") +
                         "</table></td><td class=\"closing\"></td></tr>");
    }

    std::string slashedFraction() {
        const std::string above = operand();
        const std::string fraction = above + "/" + operand();
        if (fraction == "1/2") return "½";
        // What follows would seem to be in the denominator.
        skipBlanks();
        const bool isFollowed = !rest_.empty() && !rest_.starts_with("\\right") &&
                                std::string_view("+-=<>,.)}]").find(rest_.front()) == std::string_view::npos;
        return isFollowed ? "(" + fraction + ")" : fraction;
    }

    std::string_view rest_;
    bool stacks_;
    bool hasStacked_ = false;
    int depth_ = 0;
    int scripts_ = 0;
    bool isText_ = false;
    bool followsOperand_ = false;
};

}  // namespace

std::string texAsHtml(std::string_view formula) {
    return TexReader(formula, false).whole();
}

std::optional<std::string> texAsTables(std::string_view formula) {
    TexReader reader(formula, true);
    const std::string html = reader.whole();
    return reader.hasStacked() ? std::optional(lineOf(html)) : std::nullopt;
}

}  // namespace ipmscope
