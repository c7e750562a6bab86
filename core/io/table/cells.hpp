#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace ipmscope::table {

/// As a separator: any run of spaces and tabs.
constexpr char anyBlank = ' ';

struct Cell {
    std::string_view text;
    bool quoted = false;

    /// Also with a decimal comma, and without an angle's unit.
    std::optional<double> number() const;
    /// "deg" or "rad" if the cell ends in such a unit.
    std::string_view angleUnit() const;
    /// Digits alone, as programs write an index.
    bool isBare() const;
    /// What programs write in place of a number, such as NA or #DIV/0!.
    bool isMissing() const;
    /// Neither a number, nor an attempt at one.
    bool isWord() const;
};

/// The cells of a line, without the empty ones at its end.
std::vector<Cell> cellsOf(std::string_view line, char separator);

char separatorOf(std::string_view line);

/// Whether a line is mostly numbers or their stand-ins, whatever separates them. A title or a row of headings is
/// not.
bool looksLikeData(std::string_view line);

/// Where a comment begins, or npos. A '#' that begins a spreadsheet's error begins none.
std::size_t commentStart(std::string_view line);

inline bool hasChar(std::string_view text, char letter) {
    return text.find(letter) != std::string_view::npos;
}

inline bool isDigit(char letter) {
    return letter >= '0' && letter <= '9';
}

}  // namespace ipmscope::table
