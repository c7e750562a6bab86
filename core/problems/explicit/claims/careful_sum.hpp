#pragma once

#include <algorithm>
#include <cmath>

#include "core/linalg/vector.hpp"
#include "core/support/triplet.hpp"

namespace ipmscope {

/// A sum in extended precision that knows how large its terms were, and so how much of it may be rounding.
class CarefulSum {
public:
    /// Of the terms: a few roundings each of the data, the scaling and the point.
    static constexpr double rounding = 2e-15;

    CarefulSum() = default;
    CarefulSum(std::span<const Triplet> row, ConstSpan x) { add(row, x, 1); }

    void add(double a, double b = 1) {
        const long double term = static_cast<long double>(a) * b;
        sum_ += term;
        terms_ += std::abs(static_cast<double>(term));
    }

    void add(std::span<const Triplet> row, ConstSpan x, double sign) {
        for (const Triplet& entry : row) add(sign * entry.value, x[entry.column]);
    }

    double value() const { return static_cast<double>(sum_); }
    double terms() const { return terms_; }
    /// How far it lies above `bound` beyond doubt; negative if below. Rounding excuses at most `mostExcused`.
    double clearOf(double bound, double mostExcused = infinity) const {
        const auto distance = static_cast<double>(sum_ - bound);
        const double excused = std::min(rounding * terms_, mostExcused);
        return std::copysign(std::max(0.0, std::abs(distance) - excused), distance);
    }

private:
    long double sum_ = 0;
    double terms_ = 0;
};

}  // namespace ipmscope
