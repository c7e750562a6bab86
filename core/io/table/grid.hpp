#pragma once

#include <functional>
#include <string_view>

#include "core/io/dataset.hpp"

namespace ipmscope::table {

/// How the cells of a column are written, below the first row, which may be headings.
struct ColumnStyle {
    bool bare = true;
    bool quoted = true;
    /// As its cells give it.
    std::string_view angleUnit{};
};

/// The block of numbers in a text, with how they were written. Some of them may still be labels.
struct Grid {
    Array numbers;
    std::vector<ColumnStyle> styles;
    /// One for each column, or none.
    std::vector<std::string> headings;
    /// The line of headings had no cell for the first column, as in R's write.table; or it is a title after all.
    bool headingsWereShort = false;
    bool firstRowIsBare = true;
    std::size_t firstLine = 0;
    /// Where each column stands in the text, among those of words and empty ones.
    std::vector<std::size_t> places;
    /// How many columns the text has, of all kinds.
    std::size_t width = 0;
    std::vector<std::string> notices;

    void keepColumns(const std::function<bool(std::size_t)>& stays);
};

/// In a list, a comma may be a decimal comma even where nothing else separates cells.
Grid readGrid(std::string_view text, bool isList);

}  // namespace ipmscope::table
