#include "core/problems/tomography/frames/coarse_frame.hpp"

#include <array>
#include <cmath>
#include <utility>

namespace ipmscope {
namespace {

/// The four cells around a place, of which this has the first, and their shares.
struct SplineTaps {
    SplineTaps(double fromMiddle, std::size_t count) {
        const double place = fromMiddle + (static_cast<double>(count) - 1) / 2;
        const auto left = static_cast<std::size_t>(place);
        const double t = place - static_cast<double>(left);
        const double s = 1 - t;
        first = left - 1;
        shares = {s * s * s / 6, 2.0 / 3 - t * t * (1 - t / 2), 2.0 / 3 - s * s * (1 - s / 2), t * t * t / 6};
    }

    double of(const double* values, std::size_t stride) const {
        return shares[0] * values[0] + shares[1] * values[stride] + shares[2] * values[2 * stride] +
               shares[3] * values[3 * stride];
    }

    std::size_t first;
    std::array<double, 4> shares{};
};

void blurRows(Array& cells) {
    const std::size_t width = cells.shape[1];
    for (std::size_t first = 0; first < cells.values.size(); first += width) {
        const Span row = Span(cells.values).subspan(first, width);
        double before = row[0];
        for (std::size_t j = 1; j + 1 < width; ++j)
            before = std::exchange(row[j], (before + 2 * row[j] + row[j + 1]) / 4);
    }
}

}  // namespace

CoarseFrame CoarseFrame::of(const Array& frame, std::size_t most) {
    const std::size_t height = (frame.shape[0] + most - 1) / most;
    const std::size_t width = (frame.shape[1] + most - 1) / most;
    CoarseFrame coarse{Array::zeros({frame.shape[0] / height, frame.shape[1] / width}), static_cast<double>(width),
                       static_cast<double>(height)};
    for (std::size_t cell = 0; cell < coarse.cells.values.size(); ++cell) {
        const std::size_t corner =
            cell / coarse.columns() * height * frame.shape[1] + cell % coarse.columns() * width;
        double sum = 0;
        double count = 0;
        for (std::size_t i = 0; i < height; ++i) {
            for (const double value : ConstSpan(frame.values).subspan(corner + i * frame.shape[1], width)) {
                if (!std::isfinite(value)) continue;
                sum += value;
                ++count;
            }
        }
        coarse.cells.values[cell] = count > 0 ? sum / count : std::nan("");
    }
    return coarse;
}

CoarseFrame CoarseFrame::shrunk(std::size_t most) const {
    CoarseFrame coarser = of(cells, most);
    coarser.cellWidth *= cellWidth;
    coarser.cellHeight *= cellHeight;
    return coarser;
}

CoarseFrame CoarseFrame::transposed() const {
    return {cells.transposed(), cellHeight, cellWidth};
}

CoarseFrame CoarseFrame::blurred() const {
    CoarseFrame smooth = *this;
    for (int side = 0; side < 2; ++side) {
        blurRows(smooth.cells);
        smooth = smooth.transposed();
    }
    return smooth;
}

double CoarseFrame::at(double u, double v) const {
    const SplineTaps across(u / cellWidth, columns());
    const SplineTaps down(v / cellHeight, rows());
    std::array<double, 4> inRows{};
    for (std::size_t i = 0; i < inRows.size(); ++i)
        inRows[i] = across.of(&cells.values[(down.first + i) * columns() + across.first], 1);
    return down.of(inRows.data(), 1);
}

double CoarseFrame::inColumn(std::size_t column, double v) const {
    const SplineTaps down(v / cellHeight, rows());
    return down.of(&cells.values[down.first * columns() + column], columns());
}

}  // namespace ipmscope
