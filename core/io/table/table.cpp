#include "core/io/table/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/file.hpp"
#include "core/io/table/grid.hpp"
#include "core/io/table/headings.hpp"
#include "core/io/table/series.hpp"
#include "core/io/table/verdict.hpp"
#include "core/support/text.hpp"

namespace ipmscope::table {
namespace {

using Use = TableUse::Kind;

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
        settleNamedColumns();
        // An index and the angles, at most.
        if (columns() > 1 && settleColumn(0, judgeFirstColumn()) && columns() > 1)
            settleColumn(0, judgeFirstColumn());
        if (use_.kind == Use::Sinogram && columns() > 2 && grid_.headings.empty()) {
            // Labels seldom come last, so a doubt about that column is not worth a notice.
            const Verdict verdict = judgeInSinogram(Edge::lastColumn(grid_.numbers, 0, 0), use_.length);
            if (isLeftOut(verdict)) settleColumn(columns() - 1, verdict);
        }
        if (use_.isList()) finishList();
        for (std::size_t at = 0; at < columns() && use_.kind != Use::Angles; ++at) {
            if (!grid_.styles[at].angleUnit.empty())
                failAtLine(grid_.firstLine,
                           fmt::format("column {} holds angles, not data; delete it", numberOf(at)));
        }
        table_.numbers = std::move(grid_.numbers);
        return std::move(table_);
    }

private:
    std::size_t rows() const { return grid_.numbers.shape[0]; }
    std::size_t columns() const { return grid_.numbers.shape[1]; }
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
        return judgeInMatrix(row, rows() != use_.length && isWrittenAsIndex(row, grid_.firstRowIsBare));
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
        std::vector<double>& values = grid_.numbers.values;
        values.erase(values.begin(), values.begin() + std::ssize(row.values()));
        --grid_.numbers.shape[0];
        // Under pandas' own numbers, a matrix has no index.
        columnsAreNumbered_ = isCount(row.values()) && row.values().front() == 0;
    }

    Verdict judgeByValues(const Edge& edge) const {
        if (use_.kind == Use::Sinogram) return judgeInSinogram(edge, use_.length);
        if (use_.kind == Use::Matrix) return judgeInMatrix(edge, isWrittenAsIndex(edge, grid_.styles.front().bare));
        const bool isNamedAxis = use_.kind == Use::List && !grid_.headings.empty() && isEvenlySpaced(edge.values());
        return rows() > 1 && (isConsecutive(edge.values()) || isNamedAxis) ? Verdict::Labels : Verdict::Data;
    }

    /// By a heading that names an index or the angles, or by the unit in its cells.
    Verdict judgeByName(std::size_t at) const {
        const bool inSinogram = use_.kind == Use::Sinogram;
        if (inSinogram && !grid_.styles[at].angleUnit.empty()) return Verdict::Angles;
        if (grid_.headings.empty()) return Verdict::Data;
        const std::string_view name = heading(at);
        // One of a family, such as "angle 1" or "view 1", names data. The middle one stands for the family.
        const std::size_t other = columns() > 2 && at != columns() / 2 ? columns() / 2 : (at + 1) % columns();
        if (!name.empty() && name != "X" && areAlike(name, heading(other)) && !name.starts_with("Unnamed"))
            return Verdict::Data;
        if (namesAngle(name)) return inSinogram ? Verdict::Angles : Verdict::Data;
        if (!name.empty() && !namesIndex(name) && !mayNameIndex(name)) return Verdict::Data;

        const std::vector<double> values = column(0, at).values();
        if (name.empty() && (grid_.places[at] == 0 || isAxis(values)))
            return inSinogram && !isCount(values) && !unitOfTurn(values).empty() ? Verdict::Angles
                                                                                 : Verdict::Labels;
        const bool whole = std::ranges::all_of(values, [](double value) { return value == std::floor(value); });
        const bool varies = rows() == 1 || std::ranges::count(values, values.front()) < std::ssize(values);
        return (namesIndex(name) && whole && varies) || isCount(values) ? Verdict::Labels : Verdict::Data;
    }

    void settleNamedColumns() {
        // Each costs a pass over the table, and no table has many.
        constexpr int mostNamed = 8;
        int leftOut = 0;
        for (std::size_t at = 0; at < columns() && columns() > 1 && leftOut < mostNamed;) {
            if (settleColumn(at, judgeByName(at))) {
                ++leftOut;
            } else {
                ++at;
            }
        }
    }

    Verdict judgeFirstColumn() const {
        const Edge edge = column(0, 0);
        const Series values = edge.values();
        if (isQuoted(0) && rows() > 2 && isAxis(values)) return Verdict::Labels;
        if (use_.kind == Use::Matrix && (columnsAreNumbered_ || !grid_.headings.empty()))
            return rows() > 2 && isEvenlySpaced(values) ? Verdict::Doubtful : Verdict::Data;
        const Verdict verdict = judgeByValues(edge);
        const bool isOddOneOut =
            columns() > 2 && !areAlike(heading(0), heading(1)) && areAlike(heading(1), heading(columns() - 1));
        if (use_.kind != Use::Sinogram || isLeftOut(verdict) || !isOddOneOut) return verdict;
        return isAxis(values) ? Verdict::Labels : Verdict::Doubtful;
    }

    /// Returns whether it is left out.
    bool settleColumn(std::size_t at, Verdict verdict) {
        if (verdict == Verdict::Data) return false;
        const std::vector<double> values = column(0, at).values();
        const std::string named = fmt::format("{} ({})", numberOf(at), summaryOf(values));
        if (verdict == Verdict::Ambiguous) {
            failAtLine(grid_.firstLine,
                       "column " + named +
                           " could be an index or data; delete it if it is an index, or put a line of "
                           "names such as x1,x2,… above the table");
        }
        if (verdict == Verdict::Doubtful) {
            table_.notices.push_back(
                "Column " + named + " is read as data; if it is an index, the angles or another label, delete it.");
            return false;
        }
        const bool givesAngles = verdict == Verdict::Angles && table_.angles.empty();
        if (givesAngles) {
            table_.angles = values;
            table_.angleUnit = unitOf(at).empty() ? unitOfTurn(values) : unitOf(at);
        }
        table_.notices.push_back(fmt::format("Column {} is taken for {}, not for data.", named,
                                             givesAngles ? "the angles" : "an index"));
        grid_.keepColumns([&](std::size_t each) { return each != at; });
        return true;
    }

    std::string_view unitOf(std::size_t at) const {
        return grid_.styles[at].angleUnit.empty() ? unitNamedBy(heading(at)) : grid_.styles[at].angleUnit;
    }

    void pickAngleColumn() {
        if (rows() == 1 || columns() == 1) return;
        std::vector<std::size_t> named;
        for (std::size_t at = 0; at < columns(); ++at) {
            if (!grid_.styles[at].angleUnit.empty() || namesAngle(heading(at))) named.push_back(at);
        }
        // The same angles in both units leave no doubt; two different angles do.
        const bool inBothUnits = named.size() == 2 && !unitOf(named[0]).empty() && !unitOf(named[1]).empty() &&
                                 unitOf(named[0]) != unitOf(named[1]);
        if (named.size() != 1 && !inBothUnits) return;
        grid_.keepColumns([&](std::size_t at) { return at == named.front(); });
        table_.notices.push_back(
            fmt::format("The angles are taken from column {} ({}).", numberOf(0), summaryOf(grid_.numbers.values)));
    }

    void finishList() {
        if (rows() > 1 && columns() > 1) {
            failAtLine(grid_.firstLine,
                       fmt::format("there are {} columns ({}), but only one is expected; delete the others{}",
                                   columns(), summaryOf(Edge::row(grid_.numbers, 0, 0).values()),
                                   use_.kind == Use::Angles ? ", or give the heading 'angle' to one" : ""));
        }
        if (use_.kind == Use::Angles) table_.angleUnit = unitOf(0);
        const Series values = grid_.numbers.values;
        const bool isIndex = grid_.headings.empty() ? grid_.width > columns() && grid_.places[0] == 0
                                                    : heading(0).empty() || namesIndex(heading(0));
        if (isIndex && rows() > 2 && isCount(values)) {
            failAtLine(grid_.firstLine, fmt::format("the only numbers are an index ({}); add the column of values",
                                                    summaryOf(values)));
        }
        if (grid_.width > 1 || values.size() < 2 || !grid_.firstRowIsBare) return;
        // A 0 that begins 0, 7.5, 15 belongs to the list.
        const bool beginsSteps = isEvenlySpaced(values.first(std::min<std::size_t>(3, values.size())));
        table_.firstMayBeHeading = isCount(values.first(1)) && !beginsSteps;
    }

    Grid grid_;
    TableUse use_;
    bool columnsAreNumbered_ = false;
    Table table_;
};

}  // namespace
}  // namespace ipmscope::table

ipmscope::Table ipmscope::parseTable(std::string_view text, TableUse use) {
    return table::LabelPeeler(table::readGrid(text, use.isList()), use).peel();
}
