#include "core/io/table/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/io/file.hpp"
#include "core/io/table/edge.hpp"
#include "core/io/table/grid.hpp"
#include "core/io/table/headings.hpp"
#include "core/io/table/series.hpp"
#include "core/support/text.hpp"

namespace ipmscope::table {
namespace {

using Use = TableUse::Kind;

/// What a first row or column is. A doubtful one is kept with a notice, and an ambiguous one is refused.
enum class Verdict { Data, Doubtful, Ambiguous, Labels, Angles };

bool isLeftOut(Verdict verdict) {
    return verdict == Verdict::Labels || verdict == Verdict::Angles;
}

/// Neighbouring lines of a sinogram resemble each other, so labels show as a regular line that breaks the pattern.
Verdict judgeInSinogram(const Edge& edge, std::size_t angles) {
    const Series values = edge.values();
    if (values.size() < 3 || !isAxis(values)) return Verdict::Data;
    if (angles > 0 && values.size() != angles) {
        if (edge.lines() == angles) return Verdict::Data;
        if (edge.lines() == angles + 1 && isEvenlySpaced(values)) return Verdict::Labels;
    }
    if (!edge.jumps()) return Verdict::Data;
    if (isCount(values)) return Verdict::Labels;
    const bool even = isEvenlySpaced(values);
    const bool apart = edge.standsApart();
    if (!unitOfTurn(values).empty() && (even || apart)) return edge.isRow() ? Verdict::Labels : Verdict::Angles;
    const bool centred = values.front() * values.back() < 0 &&
                         std::abs(values.front() + values.back()) < 1.5 * std::abs(values[1] - values[0]);
    return even && (apart || centred) ? Verdict::Labels : Verdict::Doubtful;
}

/// Any line may be a matrix's own. pandas counts from 0, but 1, 2, 3 is as likely to be a trend as an index.
Verdict judgeInMatrix(const Edge& edge, bool writtenAsIndex) {
    if (edge.values().size() < 3 || !isCount(edge.values())) return Verdict::Data;
    if (!writtenAsIndex) return Verdict::Doubtful;
    return edge.values().front() == 0 ? Verdict::Labels : Verdict::Ambiguous;
}

std::string summaryOf(Series values) {
    if (values.size() < 3)
        return fmt::format("{:g}{}", values.front(), values.size() == 2 ? fmt::format(", {:g}", values[1]) : "");
    return fmt::format("{:g}, {:g}, …, {:g}", values[0], values[1], values.back());
}

/// Peels the rows and columns of numbers that are labels off a grid.
class LabelPeeler {
public:
    LabelPeeler(Grid grid, TableUse use) : grid_(std::move(grid)), use_(use) {
        table_.notices = std::move(grid_.notices);
    }

    Table peel() {
        if (grid_.headingsWereShort && !isQuoted(0) && !isCount(column(0, 0).values())) grid_.headings.clear();
        if (rows() > 1) settleFirstRow();
        if (use_.kind == Use::Angles) pickAngleColumn();
        while (columns() > 1 && settleFirstColumn()) ++left_;
        if (use_.isList()) finishList();
        for (std::size_t at = left_; at < right_ && use_.kind != Use::Angles; ++at) {
            if (!grid_.styles[at].angleUnit.empty())
                failAtLine(grid_.firstLine,
                           fmt::format("column {} holds angles, not data; delete it", numberOf(at)));
        }
        crop();
        return std::move(table_);
    }

private:
    std::size_t rows() const { return grid_.numbers.shape[0] - top_; }
    std::size_t columns() const { return right_ - left_; }
    Edge column(std::size_t top, std::size_t left) const { return Edge::column(grid_.numbers, top, left); }
    /// As the user counts.
    std::size_t numberOf(std::size_t at) const { return grid_.places[at] + 1; }
    std::string_view heading(std::size_t at) const {
        return grid_.headings.empty() ? std::string_view() : grid_.headings[at];
    }

    /// R puts its row names in quotes, and its numbers in none.
    bool isQuoted(std::size_t at) const {
        return grid_.numbers.shape[0] > 1 && grid_.styles[at].quoted && !grid_.styles.back().quoted;
    }

    /// Bare digits among decimals, or among whole numbers of another size.
    bool isWrittenAsIndex(const Edge& edge, bool bare) const {
        return bare && (!std::ranges::all_of(grid_.styles, &ColumnStyle::bare) || edge.standsApart());
    }

    Verdict judgeRow(const Edge& row) const {
        const Series values = row.values();
        if (use_.kind == Use::Sinogram) return judgeInSinogram(row, use_.length);
        if (!grid_.headings.empty()) return Verdict::Data;
        if (use_.isList()) {
            const bool aboveOneRow = rows() == 2 && values.size() > 2;
            const bool aboveIndex = values.size() > 1 && values[0] == 0 && column(1, 0).values().front() == 0;
            return isCount(values) && (aboveOneRow || aboveIndex) ? Verdict::Labels : Verdict::Data;
        }
        if (use_.length > 0 && rows() == use_.length + 1 && isAxis(values)) return Verdict::Labels;
        return rows() == use_.length ? Verdict::Data
                                     : judgeInMatrix(row, isWrittenAsIndex(row, grid_.firstRowIsBare));
    }

    void settleFirstRow() {
        const Edge row = Edge::row(grid_.numbers, 0, 0);
        Verdict verdict = judgeRow(row);
        // A row and a column of labels meet in a corner that belongs to neither.
        if (!isLeftOut(verdict) && !use_.isList() && columns() > 2 && rows() > 2 &&
            isLeftOut(judgeRow(Edge::row(grid_.numbers, 0, 1))) && isLeftOut(judgeByValues(column(1, 0)))) {
            verdict = Verdict::Labels;
        }
        const std::string line = fmt::format("Line {} ({})", grid_.firstLine, summaryOf(row.values()));
        if (verdict == Verdict::Ambiguous) {
            failAtLine(grid_.firstLine,
                       summaryOf(row.values()) +
                           " could be a heading or data; delete the line if it is a heading, or put "
                           "a line of names such as x1,x2,… above it");
        }
        if (verdict == Verdict::Doubtful)
            table_.notices.push_back(line + " is read as data; if it is a heading, delete it.");
        if (!isLeftOut(verdict)) return;
        table_.notices.push_back(line + " is taken for a heading, not for data.");
        top_ = 1;
        // Under pandas' own numbers, a matrix has no index.
        columnsAreNumbered_ = isCount(row.values()) && row.values().front() == 0;
    }

    Verdict judgeByValues(const Edge& edge) const {
        if (use_.kind == Use::Sinogram) return judgeInSinogram(edge, use_.length);
        if (use_.kind == Use::Matrix) return judgeInMatrix(edge, isWrittenAsIndex(edge, grid_.styles[left_].bare));
        const bool isNamedAxis = use_.kind == Use::List && !grid_.headings.empty() && isEvenlySpaced(edge.values());
        return rows() > 1 && (isConsecutive(edge.values()) || isNamedAxis) ? Verdict::Labels : Verdict::Data;
    }

    /// What the heading settles, if anything.
    std::optional<Verdict> judgeByHeading(const Edge& edge) const {
        if (grid_.headings.empty()) return std::nullopt;
        const Series values = edge.values();
        const std::string_view name = heading(left_);
        const bool inSinogram = use_.kind == Use::Sinogram;
        if (name.empty())
            return inSinogram && !isCount(values) && !unitOfTurn(values).empty() ? Verdict::Angles
                                                                                 : Verdict::Labels;
        const bool likeTheLast = name != "X" && areAlike(name, heading(right_ - 1));
        if (!likeTheLast) {
            const bool whole = std::ranges::all_of(values, [](double value) { return value == std::floor(value); });
            if ((namesIndex(name) && whole) || (mayNameIndex(name) && !namesAngle(name) && isCount(values)))
                return Verdict::Labels;
            if (inSinogram && namesAngle(name)) return Verdict::Angles;
            const bool isOddOneOut = columns() > 2 && areAlike(heading(left_ + 1), heading(right_ - 1));
            if (inSinogram && isOddOneOut && isAxis(values) && !isLeftOut(judgeByValues(edge)))
                return Verdict::Labels;
        }
        if (use_.kind != Use::Matrix) return std::nullopt;
        return values.size() > 2 && (likeTheLast ? isCount(values) : isEvenlySpaced(values)) ? Verdict::Doubtful
                                                                                             : Verdict::Data;
    }

    Verdict judgeColumn(const Edge& edge) const {
        if (use_.kind == Use::Sinogram && !grid_.styles[left_].angleUnit.empty()) return Verdict::Angles;
        if (const auto verdict = judgeByHeading(edge); verdict && isLeftOut(*verdict)) return *verdict;
        if (isQuoted(left_) && rows() > 2 && isAxis(edge.values())) return Verdict::Labels;
        if (use_.kind == Use::Matrix && columnsAreNumbered_) return judgeInMatrix(edge, false);
        return judgeByHeading(edge).value_or(judgeByValues(edge));
    }

    /// Returns whether it is left out.
    bool settleFirstColumn() {
        const Edge edge = column(top_, left_);
        const Verdict verdict = judgeColumn(edge);
        const std::string named = fmt::format("olumn {} ({})", numberOf(left_), summaryOf(edge.values()));
        switch (verdict) {
        case Verdict::Data: break;
        case Verdict::Ambiguous:
            failAtLine(grid_.firstLine,
                       "c" + named +
                           " could be an index or data; delete it if it is an index, or put a line of "
                           "names such as x1,x2,… above the table");
        case Verdict::Doubtful:
            table_.notices.push_back("C" + named +
                                     " is read as data; if it is an index or holds angles, delete it.");
            break;
        case Verdict::Labels:
            table_.notices.push_back("C" + named + " is taken for an index, not for data.");
            break;
        case Verdict::Angles:
            table_.angles = edge.values();
            table_.angleUnit = unitOf(left_).empty() ? unitOfTurn(edge.values()) : unitOf(left_);
            table_.notices.push_back("C" + named + " is taken for the angles, not for data.");
            break;
        }
        return isLeftOut(verdict);
    }

    std::string_view unitOf(std::size_t at) const {
        return grid_.styles[at].angleUnit.empty() ? unitNamedBy(heading(at)) : grid_.styles[at].angleUnit;
    }

    void pickAngleColumn() {
        if (rows() == 1 || columns() == 1) return;
        std::vector<std::size_t> named;
        for (std::size_t at = 0; at < right_; ++at) {
            if (!grid_.styles[at].angleUnit.empty() || namesAngle(heading(at))) named.push_back(at);
        }
        // The same angles in both units leave no doubt; two different angles do.
        const bool inBothUnits = named.size() == 2 && !unitOf(named[0]).empty() && !unitOf(named[1]).empty() &&
                                 unitOf(named[0]) != unitOf(named[1]);
        if (named.size() != 1 && !inBothUnits) return;
        left_ = named.front();
        right_ = left_ + 1;
        table_.notices.push_back(fmt::format("The angles are taken from column {} ({}).", numberOf(left_),
                                             summaryOf(column(top_, left_).values())));
    }

    void finishList() {
        if (rows() > 1 && columns() > 1) {
            failAtLine(grid_.firstLine,
                       fmt::format("there are {} columns ({}), but a list has one; delete the others{}", columns(),
                                   summaryOf(Edge::row(grid_.numbers, top_, left_).values()),
                                   use_.kind == Use::Angles ? ", or give the heading 'angle' to one" : ""));
        }
        if (use_.kind == Use::Angles) table_.angleUnit = unitOf(left_);
        const Series values = grid_.numbers.values;
        if (grid_.styles.size() > 1 || values.size() < 2 || !grid_.firstRowIsBare) return;
        // A 0 that begins 0, 7.5, 15 belongs to the list.
        const bool beginsSteps = isEvenlySpaced(values.first(std::min<std::size_t>(3, values.size())));
        table_.firstMayBeHeading = isCount(values.first(1)) && !beginsSteps;
    }

    void crop() {
        std::vector<double>& values = grid_.numbers.values;
        const std::size_t width = grid_.numbers.shape[1];
        std::size_t kept = 0;
        for (std::size_t row = top_; row < grid_.numbers.shape[0]; ++row) {
            for (std::size_t at = left_; at < right_; ++at) values[kept++] = values[row * width + at];
        }
        values.resize(kept);
        table_.numbers = {{rows(), columns()}, std::move(values)};
    }

    Grid grid_;
    TableUse use_;
    std::size_t top_ = 0;
    std::size_t left_ = 0;
    std::size_t right_ = grid_.numbers.shape[1];
    bool columnsAreNumbered_ = false;
    Table table_;
};

}  // namespace
}  // namespace ipmscope::table

ipmscope::Table ipmscope::parseTable(std::string_view text, TableUse use) {
    return table::LabelPeeler(table::readGrid(text, use.isList()), use).peel();
}
