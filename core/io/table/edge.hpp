#pragma once

#include "core/io/dataset.hpp"

namespace ipmscope::table {

/// An outer row or column of what is left of a table, and how it compares with the rest.
class Edge {
public:
    /// The table without its first `top` rows and `left` columns, which must leave at least two such lines.
    static Edge row(const Array& table, std::size_t top, std::size_t left);
    static Edge column(const Array& table, std::size_t top, std::size_t left);
    static Edge lastColumn(const Array& table, std::size_t top, std::size_t left);

    const std::vector<double>& values() const { return values_; }
    std::vector<double> nextLine() const;
    bool isRow() const { return isRow_; }
    /// How many lines like it there are, with itself.
    std::size_t lines() const { return lines_; }

    /// Whether it differs far more from the next line than neighbouring lines do elsewhere.
    bool jumps() const;
    /// Whether it lies mostly outside the range of the rest, and far from the next line.
    bool standsApart() const;

private:
    Edge(const double* corner, std::size_t length, std::size_t lines, std::ptrdiff_t along, std::ptrdiff_t across,
         bool isRow);

    double at(std::size_t line, std::size_t k) const {
        return corner_[static_cast<std::ptrdiff_t>(line) * across_ + static_cast<std::ptrdiff_t>(k) * along_];
    }
    double gapAfter(std::size_t line) const;

    const double* corner_;
    std::size_t lines_;
    std::ptrdiff_t along_;
    std::ptrdiff_t across_;
    bool isRow_;
    std::vector<double> values_;
};

}  // namespace ipmscope::table
