#include "core/io/table/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/file.hpp"
#include "core/io/table/cells.hpp"
#include "core/io/table/headings.hpp"
#include "core/io/table/lines.hpp"
#include "core/io/table/series.hpp"
#include "core/support/text.hpp"

namespace ipmscope::table {
namespace {

/// Such as 1,234, which is a thousand and more in some countries and a little over one in others.
bool couldGroupThousands(std::string_view cell) {
    if (cell.starts_with('-')) cell.remove_prefix(1);
    const std::size_t comma = cell.find(',');
    return comma >= 1 && comma <= 3 && cell.size() == comma + 4 && cell.front() != '0' &&
           std::ranges::all_of(cell.substr(comma + 1), isDigit);
}

/// Makes sure that a comma within a number can only be a decimal comma.
class DecimalMarks {
public:
    void take(std::string_view cell, std::size_t line) {
        if (hasChar(cell, ',')) {
            commaIsDecimal_ = commaIsDecimal_ || !couldGroupThousands(cell);
            if (commaLine_ == 0) std::tie(commaLine_, commaCell_) = std::pair(line, cell);
        } else if (pointLine_ == 0 && hasChar(cell, '.')) {
            pointLine_ = line;
        }
    }

    void check() const {
        if (commaLine_ > 0 && pointLine_ > 0) {
            failAtLine(std::max(commaLine_, pointLine_),
                       "numbers are written with both commas and points; save them without thousands separators");
        }
        if (commaLine_ > 0 && !commaIsDecimal_) {
            failAtLine(commaLine_, inQuotes(commaCell_) +
                                       " could have a decimal comma or a thousands separator; "
                                       "save with decimal points and no thousands separators");
        }
    }

private:
    std::size_t commaLine_ = 0;
    std::size_t pointLine_ = 0;
    std::string_view commaCell_;
    bool commaIsDecimal_ = false;
};

bool isEmptyCell(const Cell& cell) {
    return cell.text.empty();
}

template <class Test>
std::size_t leading(std::span<const Cell> cells, const Test& holds) {
    return static_cast<std::size_t>(std::ranges::find_if_not(cells, holds) - cells.begin());
}

bool isNoValue(const Cell& cell) {
    return isEmptyCell(cell) || cell.isWord();
}

class GridReader {
public:
    GridReader(std::string_view text, bool isList)
        : lines_(sortLines(text)), separator_(separatorOf(lines_)), isList_(isList) {
        if (isList && hasDecimalCommas(lines_)) {
            separator_ = ';';
            grid_.notices.emplace_back("Its commas are taken for decimal commas.");
        }
    }

    Grid read() {
        // The first line may be headings, and any line may have lost its end.
        std::vector<Cell> second = cellsAt(lines_.body[lines_.body.size() > 1 ? 1 : 0]);
        const std::vector<Cell> last = cellsAt(lines_.body.back());
        if (second.size() < last.size()) second = last;
        grid_.width = width_ = second.size();
        findColumnsOfNumbers(second, last);
        if (lines_.body.size() > 1 && isRowOfNumberedHeadings(cellsAt(lines_.body.front()), second)) {
            lines_.preamble.push_back(lines_.body.front());
            lines_.body.erase(lines_.body.begin());
            takeHeadings(cellsAt(lines_.preamble.back()));
            grid_.headingsWereShort = false;
        } else {
            findHeadings();
        }
        readBody();
        reportWhatWasPassedOver(second);
        return std::move(grid_);
    }

private:
    std::vector<Cell> cellsAt(const Line& line) const { return cellsOf(line.text, separator_); }

    /// Words may label the rows. In a list or under headings they may also follow the numbers, as remarks do.
    void findColumnsOfNumbers(std::span<const Cell> second, std::span<const Cell> last) {
        std::vector<std::size_t>& places = grid_.places;
        for (std::size_t at = 0; at < width_; ++at) {
            const auto isLabel = [&](const Cell& cell) {
                return places.empty() ? isNoValue(cell) : (isList_ || !lines_.preamble.empty()) && cell.isWord();
            };
            if (at >= last.size() || !isLabel(second[at]) || !isLabel(last[at])) places.push_back(at);
        }
        if (places.empty()) places.push_back(0);
    }

    bool holdsNumbers(std::size_t column) const { return std::ranges::binary_search(grid_.places, column); }

    /// Numbers that show by their form that they are headings: with a corner before them, or in quotes or degrees
    /// above plain numbers. Those that do not are judged later, by their values.
    bool isRowOfNumberedHeadings(std::span<const Cell> cells, std::span<const Cell> below) const {
        const std::size_t corner = leading(cells, isNoValue);
        std::vector<double> values;
        // A column that was added last may have a name.
        const bool endsInName = cells.size() > corner + 2 &&
                                (namesAngle(cells.back().text) || namesIndex(cells.back().text)) &&
                                cells.back().isWord();
        for (const Cell& cell : cells.subspan(corner, cells.size() - corner - (endsInName ? 1 : 0)))
            values.push_back(cell.number().value_or(std::nan("")));
        if (!isAxis(values)) return false;
        if (cells.size() + 1 == width_) return corner == 0 && (values.size() >= 3 || below.front().text == "0");
        if (cells.size() != width_) return false;
        if (endsInName || corner > grid_.places.front()) return true;
        if (corner > 0 && isEmptyCell(cells[corner - 1]) && !isEmptyCell(below[corner - 1])) return true;
        const auto isMarked = [](const Cell& cell) {
            return (cell.quoted && !hasChar(cell.text, ',')) || !cell.angleUnit().empty();
        };
        return std::ranges::all_of(cells.subspan(corner), isMarked) && !below.back().quoted &&
               !isMarked(below.back());
    }

    /// Of several lines that fit, the first has the names and the others such things as units.
    void findHeadings() {
        if (!lines_.preamble.empty() && takeHeadingsPastTheData(cellsAt(lines_.preamble.back()))) return;
        if (width_ == 1) {
            const std::string_view heading = lines_.preamble.empty() ? lines_.comment : lines_.preamble.back().text;
            if (!heading.empty()) grid_.headings = {std::string(heading)};
            return;
        }
        for (auto line = lines_.preamble.rbegin(); line != lines_.preamble.rend(); ++line) {
            const std::vector<Cell> cells = cellsAt(*line);
            if (cells.size() != width_ && (cells.size() + 1 != width_ || !grid_.headings.empty())) break;
            const bool isTop = line + 1 == lines_.preamble.rend() || cellsAt(line[1]).size() != width_;
            if (cells.size() == width_) refuseSpoiltRow(cells, line->number, isTop);
            takeHeadings(cells);
        }
        if (!grid_.headings.empty() || lines_.comment.empty()) return;
        const std::vector<Cell> cells = cellsOf(lines_.comment, separatorOf(lines_.comment));
        // A row that was commented out names nothing.
        if (cells.size() == width_ && isNoValue(cells.front())) takeHeadings(cells);
    }

    /// Returns whether these are headings, of which the last have only empty cells below them.
    bool takeHeadingsPastTheData(std::vector<Cell> cells) {
        const auto separators = std::ranges::count(lines_.body.back().text, separator_);
        if (separator_ == anyBlank || cells.size() <= width_ || separators + 1 < std::ssize(cells)) return false;
        const std::string emptyColumn =
            fmt::format("column {}, headed {}, is empty", width_ + 1, inQuotes(cells[width_].text));
        // What is left of a list would be its index.
        if (isList_ && width_ == 1)
            failAtLine(lines_.body.front().number, emptyColumn + "; fill it in, or delete it");
        grid_.notices.push_back("Its " + emptyColumn + ", and is left out.");
        cells.resize(width_);
        takeHeadings(cells);
        return true;
    }

    /// Words that stand in for a row's numbers are no headings. Below headings, one word for all may be their unit.
    void refuseSpoiltRow(std::span<const Cell> cells, std::size_t line, bool isTop) const {
        cells = cells.subspan(grid_.places.front());
        const auto word = std::ranges::find_if(cells.subspan(1), &Cell::isWord);
        if (cells.size() < 3 || word == cells.end()) return;
        const auto isMeasured = [&](const Cell& cell) {
            return cell.number() && (!isTop || !cell.isBare()) && cell.angleUnit().empty();
        };
        const bool hasNumbers = separator_ != anyBlank && std::ranges::any_of(cells, isMeasured);
        const bool isOneWord =
            std::ranges::all_of(cells, [&](const Cell& cell) { return cell.text == word->text; });
        if (hasNumbers || (isTop && isOneWord)) {
            failAtLine(line,
                       inQuotes(word->text) +
                           " could be a heading or a missing value; replace it with a number, or delete the line");
        }
    }

    void takeHeadings(const std::vector<Cell>& cells) {
        const std::size_t lacking = width_ - cells.size();
        grid_.headingsWereShort = lacking > 0 && holdsNumbers(0);
        grid_.headings.clear();
        for (const std::size_t at : grid_.places)
            grid_.headings.emplace_back(at < lacking ? "" : cells[at - lacking].text);
    }

    void readBody() {
        grid_.firstLine = lines_.body.front().number;
        grid_.styles.resize(grid_.places.size());
        const std::size_t firstWidth = cellsAt(lines_.body.front()).size();
        for (const Line& line : lines_.body) {
            const std::vector<Cell> cells = cellsAt(line);
            std::size_t taken = 0;
            for (std::size_t column = 0; column < std::min(width_, cells.size()); ++column) {
                if (taken < grid_.places.size() && grid_.places[taken] == column) {
                    take(cells[column], line.number, taken++);
                } else if (cells[column].number()) {
                    // So it is no column of labels, but one that has lost its other numbers.
                    refuse(cellsAt(lines_.body.back())[column], lines_.body.back().number, column);
                }
            }
            if (cells.size() < width_ && separator_ != anyBlank &&
                std::ranges::count(line.text, separator_) >= std::ssize(cells))
                refuse({}, line.number, cells.size());
            if (cells.size() != firstWidth)
                failAtLine(line.number, fmt::format("{} numbers, but line {} has {}", cells.size(), grid_.firstLine,
                                                    firstWidth));
        }
        marks_.check();
        grid_.numbers.shape = {lines_.body.size(), grid_.places.size()};
    }

    [[noreturn]] static void refuse(const Cell& cell, std::size_t line, std::size_t column) {
        if (isEmptyCell(cell))
            failAtLine(line, fmt::format("column {} is empty; fill it in, or delete the line", column + 1));
        failAtLine(line,
                   fmt::format("{} in column {} is not a number; replace it with a number, or delete the line",
                               inQuotes(cell.text), column + 1));
    }

    void take(const Cell& cell, std::size_t line, std::size_t index) {
        const std::optional<double> value = cell.number();
        const std::string_view unit = cell.angleUnit();
        if (!value) refuse(cell, line, grid_.places[index]);
        grid_.numbers.values.push_back(*value);
        marks_.take(cell.text, line);
        ColumnStyle& style = grid_.styles[index];
        if (!unit.empty() && !style.angleUnit.empty() && unit != style.angleUnit)
            failAtLine(line, inQuotes(cell.text) +
                                 " is not in the same unit as the angles above it; use one unit for all");
        if (!unit.empty()) style.angleUnit = unit;
        if (line == grid_.firstLine) {
            grid_.firstRowIsBare = grid_.firstRowIsBare && cell.isBare();
        } else {
            style.bare = style.bare && cell.isBare();
            style.quoted = style.quoted && cell.quoted && !hasChar(cell.text, ',');
        }
    }

    void reportWhatWasPassedOver(std::span<const Cell> sample) {
        const std::vector<Line>& above = lines_.preamble;
        if (!above.empty()) {
            const std::string last = inQuotes(trim(above.back().text));
            grid_.notices.push_back(
                above.size() == 1
                    ? fmt::format("Line {} is taken for a heading, not for data: {}.", above[0].number, last)
                    : fmt::format("Lines {} to {} are taken for headings, not for data; the last is {}.",
                                  above.front().number, above.back().number, last));
        }
        for (std::size_t column = 0; column < width_; ++column) {
            if (holdsNumbers(column)) continue;
            grid_.notices.push_back(isEmptyCell(sample[column])
                                        ? fmt::format("Column {} is empty, and is left out.", column + 1)
                                        : fmt::format("Column {} holds labels such as {}, and is left out.",
                                                      column + 1, inQuotes(sample[column].text)));
        }
        if (const std::vector<std::size_t>& empty = lines_.withEmptyCells; !empty.empty()) {
            grid_.notices.push_back(
                fmt::format("Line {} has only empty cells, and is left out{}.", empty.front(),
                            empty.size() > 1 ? fmt::format(" with {} more like it", empty.size() - 1) : ""));
        }
    }

    Lines lines_;
    char separator_;
    bool isList_;
    /// Of a row of data, in cells.
    std::size_t width_ = 0;
    DecimalMarks marks_;
    Grid grid_;
};

}  // namespace

void Grid::keepColumns(const std::function<bool(std::size_t)>& stays) {
    const std::size_t columns = numbers.shape[1];
    const auto keepIn = [&](auto& items) {
        std::size_t kept = 0;
        for (std::size_t k = 0; k < items.size(); ++k) {
            if (stays(k % columns)) std::swap(items[kept++], items[k]);
        }
        items.resize(kept);
    };
    keepIn(numbers.values);
    keepIn(styles);
    keepIn(headings);
    keepIn(places);
    numbers.shape[1] = places.size();
}

Grid readGrid(std::string_view text, bool isList) {
    return GridReader(text, isList).read();
}

}  // namespace ipmscope::table
