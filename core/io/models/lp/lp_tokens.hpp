#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace ipmscope {

struct LpToken {
    enum class Kind : std::uint8_t {
        Name,
        Number,
        Sign,
        AtMost,
        AtLeast,
        Equal,
        Colon,
        Comma,
        Times,
        Divide,
        Power,
        Open,
        Close,
        End
    };

    Kind kind = Kind::End;
    bool startsLine = false;
    std::uint32_t line = 0;
    /// A view into the text.
    std::string_view text{};
    /// Of a number; 1 or −1 for a sign.
    double value = 0;

    bool isRelation() const { return kind == Kind::AtMost || kind == Kind::AtLeast || kind == Kind::Equal; }
};

/// Which signs belong to a name that they touch.
enum class LpSigns { None, InnerHyphens, All };

/// The text of a CPLEX LP file without its comments, and then an End. An error gives the line and the cause.
std::vector<LpToken> lpTokens(std::string_view text, LpSigns inNames = LpSigns::None);

/// Whether it reads back as one name.
bool isLpName(std::string_view name);

}  // namespace ipmscope
