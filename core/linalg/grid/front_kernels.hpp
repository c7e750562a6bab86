#pragma once

#include <algorithm>
#include <cstddef>

namespace ipmscope {

constexpr std::size_t roundedUp(std::size_t count, std::size_t multiple) {
    return (count + multiple - 1) / multiple * multiple;
}

/// The weights between a front's pixels, below the diagonal and column by column. The row after the last pixel's
/// has the weights to ground, by which the diagonal exceeds the sum of the others.
struct FrontMatrix {
    /// The kernel works on this many rows at a time, and on `Panel::width` columns.
    static constexpr std::size_t rowsAtOnce = 8;

    float* entries;
    std::size_t size;

    std::size_t stride() const { return roundedUp(size + 1, rowsAtOnce); }
    std::size_t numbers() const { return stride() * stride(); }
    float* column(std::size_t j) const { return entries + j * stride(); }
};

/// A front's columns of the factor. Each group of `width` pivots has a square for the weights among them, and then
/// the rows below, `width` of them at a time for each column in turn.
struct Panel {
    static constexpr std::size_t width = 4;

    float* entries;
    double* inversePivots;
    std::size_t pivots;
    std::size_t size;

    std::size_t columnsFrom(std::size_t first) const { return std::min(width, pivots - first); }
    std::size_t numbersFrom(std::size_t first) const {
        const std::size_t columns = columnsFrom(first);
        return columns * (columns + roundedUp(size - first - columns, width));
    }
    std::size_t numbers() const {
        std::size_t sum = 0;
        for (std::size_t first = 0; first < pivots; first += width) sum += numbersFrom(first);
        return sum;
    }
};

/// Fills the panel, and leaves the weights that result among the border's pixels in the matrix.
void eliminateFront(const FrontMatrix& matrix, const Panel& panel);

/// The two halves of a solve, on a front's `values`, which are followed by `Panel::width` zeros. The second takes
/// the end of the panel's entries.
void substituteForward(const Panel& panel, double* values);
void substituteBackward(const Panel& panel, const float* end, double* values);

}  // namespace ipmscope
