#include "core/study/reports/latex_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// Each character is followed by its LaTeX.
constexpr std::string_view latexInText =
    R"(\ \textbackslash{} & \& % \% $ \$ # \# _ \_ { \{ } \} ~ \textasciitilde{} ^ \textasciicircum{} )"
    R"(< \textless{} > \textgreater{} | \textbar{} [ {[} * {*} † \dag{} ‡ \ddag{} § \S{} … \ldots{} – \textendash{} )"
    R"(— \textemdash{} ‘ {`} ’ {'} “ {``} ” {''} € \texteuro{} £ \pounds{} ½ 1/2 ¼ 1/4 ¾ 3/4 )"
    R"(Α A Β B Ε E Ζ Z Η H Ι I Κ K Μ M Ν N Ο O Ρ P Τ T Χ X ο o)";
constexpr std::string_view latexInMath =
    R"(α \alpha β \beta γ \gamma δ \delta ε \varepsilon ϵ \epsilon ζ \zeta η \eta θ \theta ϑ \vartheta ι \iota )"
    R"(κ \kappa λ \lambda μ \mu µ \mu ν \nu ξ \xi π \pi ρ \rho σ \sigma ς \varsigma τ \tau υ \upsilon φ \varphi )"
    R"(ϕ \phi χ \chi ψ \psi ω \omega Γ \Gamma Δ \Delta Θ \Theta Λ \Lambda Ξ \Xi Π \Pi Σ \Sigma Υ \Upsilon Φ \Phi )"
    R"(Ψ \Psi Ω \Omega − - ± \pm × \times ÷ \div · \cdot ⋅ \cdot ≤ \leq ≥ \geq ≠ \neq ≈ \approx ∞ \infty ‖ \| )"
    R"(√ \surd → \rightarrow ← \leftarrow ∇ \nabla ∂ \partial ∈ \in ⊗ \otimes ℓ \ell ° ^\circ ′ ' ᵀ ^T )"
    R"(⁰ ^0 ¹ ^1 ² ^2 ³ ^3 ⁴ ^4 ⁵ ^5 ⁶ ^6 ⁷ ^7 ⁸ ^8 ⁹ ^9 ⁻ ^- ⁺ ^+ ₀ _0 ₁ _1 ₂ _2 ₃ _3 ₄ _4 ₅ _5 ₆ _6 ₇ _7 ₈ _8 ₉ _9)";
/// The Latin letters that LaTeX's default fonts lack.
constexpr std::string_view latinOutsideLatex = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

const std::map<std::string_view, std::string>& latexSigns() {
    static const auto all = [] {
        std::map<std::string_view, std::string> signs;
        for (const auto& [table, fence] : {std::pair(latexInText, ""), {latexInMath, "$"}}) {
            const std::vector<std::string_view> pairs = words(table);
            for (std::size_t k = 0; k + 1 < pairs.size(); k += 2)
                signs[pairs[k]] = fmt::format("{0}{1}{0}", fence, pairs[k + 1]);
        }
        return signs;
    }();
    return all;
}

/// A byte that begins no UTF-8 character stands alone.
std::string_view firstCharacter(std::string_view text) {
    const auto length = static_cast<std::size_t>(std::countl_one(static_cast<unsigned char>(text.front())));
    const auto continues = [](unsigned char byte) { return (byte & 0xC0U) == 0x80U; };
    const bool isWhole = length >= 2 && length <= std::min<std::size_t>(4, text.size()) &&
                         std::ranges::all_of(text.substr(1, length - 1), continues);
    return text.substr(0, isWhole ? length : 1);
}

std::string latexOfCharacter(std::string_view character) {
    if (const auto sign = latexSigns().find(character); sign != latexSigns().end()) return sign->second;
    unsigned code = static_cast<unsigned char>(character.front());
    if (character.size() > 1) code &= 0x7FU >> character.size();
    for (const unsigned char byte : character.substr(1)) code = code << 6U | (byte & 0x3FU);
    if (code <= ' ' || code == 0x7F || code == 0xA0 || code == 0x2009 || code == 0x202F) return " ";
    const bool isLatin = character.size() == 2 && code >= 0xC0 && code < 0x180 &&
                         latinOutsideLatex.find(character) == std::string_view::npos;
    return code < 0x80 || isLatin ? std::string(character) : fmt::format("{{[}}U+{:04X}]", code);
}

}  // namespace

std::string latexText(std::string_view text) {
    std::string latex;
    while (!text.empty()) {
        // Two hyphens would become a dash.
        const bool isDouble = text.starts_with("--");
        const std::string_view character = isDouble ? text.substr(0, 2) : firstCharacter(text);
        latex += isDouble ? "-{}-{}" : latexOfCharacter(character);
        text.remove_prefix(character.size());
    }
    return latex;
}

std::string latexTable(std::vector<std::vector<std::string>> table, const std::vector<std::string>& notes) {
    const std::size_t width = table.front().size();
    std::string latex = "\\begin{tabular}{ll" + std::string(width - 2, 'r') + "}\n\\hline\n";
    bool isHeading = true;
    for (std::vector<std::string>& cells : table) {
        std::ranges::transform(cells, cells.begin(), latexText);
        latex += join(cells, " & ") + " \\\\\n" + (std::exchange(isHeading, false) ? "\\hline\n" : "");
    }
    latex += "\\hline\n";
    for (const std::string& note : notes)
        latex += R"(\multicolumn{)" + std::to_string(width) + R"(}{p{\linewidth}}{\footnotesize )" +
                 latexText(note) + "} \\\\\n";
    return latex + "\\end{tabular}\n";
}

}  // namespace ipmscope
