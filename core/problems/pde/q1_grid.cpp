#include "core/problems/pde/q1_grid.hpp"

#include <cmath>
#include <numbers>

#include "core/linalg/parallel.hpp"

namespace ipmscope {

Q1Grid::Q1Grid(int nc)
    : side_((std::size_t{1} << static_cast<unsigned>(nc)) - 1), h_(std::ldexp(1.0, -nc)), boundaryRow_(side_) {}

void Q1Grid::apply(double stiffness, double mass, ConstSpan in, double keep, Span out) const {
    const double cell = mass * h_ * h_ / 36;
    const double centre = 8 * stiffness / 3 + 16 * cell;
    const double edge = -stiffness / 3 + 4 * cell;
    const double corner = -stiffness / 3 + cell;
    const auto applyRow = [=, this](std::size_t i) {
        const double* row = &in[i * side_];
        const double* above = i > 0 ? row - side_ : boundaryRow_.data();
        const double* below = i + 1 < side_ ? row + side_ : boundaryRow_.data();
        double* target = &out[i * side_];
        const auto own = [=](std::size_t j) {
            return keep * target[j] + centre * row[j] + edge * (above[j] + below[j]);
        };
        const auto beside = [=](std::size_t j) { return edge * row[j] + corner * (above[j] + below[j]); };
        const std::size_t last = side_ - 1;
        target[0] = own(0) + beside(1);
        for (std::size_t j = 1; j < last; ++j) target[j] = own(j) + beside(j - 1) + beside(j + 1);
        target[last] = own(last) + beside(last - 1);
    };
    forTasks(side_, applyRow, side_ > 200);
}

Vector Q1Grid::eigenvalues(double stiffness, double mass) const {
    // Both matrices are built from the one-dimensional [−1 2 −1]/h and [1 4 1]·h/6.
    Vector k(side_);
    Vector m(side_);
    for (std::size_t p = 0; p < side_; ++p) {
        const double halfSine = std::sin(std::numbers::pi * static_cast<double>(p + 1) * h_ / 2);
        k[p] = 4 * halfSine * halfSine / h_;
        m[p] = h_ * (1 - 2 * halfSine * halfSine / 3);
    }
    Vector values(nodes());
    for (std::size_t p = 0; p < side_; ++p) {
        for (std::size_t q = 0; q < side_; ++q)
            values[p * side_ + q] = stiffness * (k[p] * m[q] + m[p] * k[q]) + mass * m[p] * m[q];
    }
    return values;
}

}  // namespace ipmscope
