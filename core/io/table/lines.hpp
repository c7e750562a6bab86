#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ipmscope::table {

struct Line {
    std::string_view text;
    std::size_t number = 0;
};

/// A text's lines by their part in a table. Blank ones are gone, and so are comments at a line's end.
struct Lines {
    /// Titles and headings.
    std::vector<Line> preamble;
    /// From the first line of numbers on; never empty.
    std::vector<Line> body;
    /// The last comment before the body, where NumPy puts its headings.
    std::string_view comment;
    /// Those with separators and nothing else, as a row of missing values is often written.
    std::vector<std::size_t> withEmptyCells;
};

Lines sortLines(std::string_view text);

char separatorOf(const Lines& lines);

/// For a list: whether a line such as "7,5" is one number, and not an index and a number. Throws an InputError if
/// nothing tells.
bool hasDecimalCommas(const Lines& lines);

}  // namespace ipmscope::table
