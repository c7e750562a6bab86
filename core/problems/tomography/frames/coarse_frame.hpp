#pragma once

#include "core/io/dataset.hpp"
#include "core/linalg/vector.hpp"

namespace ipmscope {

/// A detector frame averaged into cells. Places are in the frame's own pixels, from its middle: u along a row, and
/// v toward the later rows.
struct CoarseFrame {
    /// With at most `most` cells along each side. A cell without a finite value is NaN.
    static CoarseFrame of(const Array& frame, std::size_t most);

    CoarseFrame shrunk(std::size_t most) const;
    CoarseFrame transposed() const;
    /// Over about a cell.
    CoarseFrame blurred() const;

    std::size_t rows() const { return cells.shape[0]; }
    std::size_t columns() const { return cells.shape[1]; }
    /// How far from the middle `at` may be asked.
    double reachOfU() const { return (static_cast<double>(columns()) - 4) / 2 * cellWidth; }
    double reachOfV() const { return (static_cast<double>(rows()) - 4) / 2 * cellHeight; }

    /// A cubic B-spline through the cells. Unlike a linear one, it leaves as much noise between cells as on them,
    /// so no search is drawn to the places between.
    double at(double u, double v) const;
    /// The same in one column.
    double inColumn(std::size_t column, double v) const;

    Array cells;
    double cellWidth = 1;
    double cellHeight = 1;
};

}  // namespace ipmscope
