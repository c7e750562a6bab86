#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ipmscope {

/// A stretch of a lesson's paragraph.
struct TextPiece {
    enum class Kind {
        Text,
        Expression,  ///< {a.inner}
        Percentage,  ///< {a.inner / b.inner %}
        Formula,     ///< $x_j s_j = \mu$
        Code,        ///< `--eps`
        Picture,     ///< ![what it shows](file.png)
    };

    Kind kind = Kind::Text;
    std::string text{};
    std::string file{};
    bool isEmphasised = false;
    bool isStrong = false;
    /// As in {a.objective; 2}.
    std::optional<int> decimals{};

    bool isComputed() const { return kind == Kind::Expression || kind == Kind::Percentage; }
};

/// A '*', '$' or '`' without a partner is text, as in "costs $5". Throws InputError for a '{' without one.
std::vector<TextPiece> piecesOf(std::string_view text);

}  // namespace ipmscope
