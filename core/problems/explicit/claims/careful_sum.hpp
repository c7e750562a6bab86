#pragma once

#include <algorithm>
#include <cmath>

#include "core/linalg/vector.hpp"
#include "core/support/triplet.hpp"

namespace ipmscope {

/// A sum in double-double arithmetic that knows how large its terms were, and so how much of it may be rounding.
class CarefulSum {
public:
    /// Of the terms: a few roundings each of the data, the scaling and the point.
    static constexpr double rounding = 2e-15;

    CarefulSum() = default;
    CarefulSum(std::span<const Triplet> row, ConstSpan x) { add(row, x, 1); }

    void add(double a, double b = 1) {
        const double term = a * b;
        const double sum = high_ + term;
        const double taken = sum - high_;
        // What the product and the sum have each rounded away, exactly.
        if (std::isfinite(sum)) low_ += std::fma(a, b, -term) + ((high_ - (sum - taken)) + (term - taken));
        high_ = sum;
        terms_ += std::abs(term);
    }

    void add(std::span<const Triplet> row, ConstSpan x, double sign) {
        for (const Triplet& entry : row) add(sign * entry.value, x[entry.column]);
    }

    /// Adds another sum with all its digits, as one term.
    void add(const CarefulSum& other, double factor) {
        const double value = other.value();
        add(value, factor);
        low_ += (other.high_ - value + other.low_) * factor;
    }

    double value() const { return high_ + low_; }
    double terms() const { return terms_; }
    /// How far it lies above `bound` beyond doubt; negative if below. Rounding excuses at most `mostExcused`.
    double clearOf(double bound, double mostExcused = infinity) const {
        const double distance = high_ - bound + low_;
        const double excused = std::min(rounding * terms_, mostExcused);
        return std::copysign(std::max(0.0, std::abs(distance) - excused), distance);
    }

private:
    double high_ = 0;
    double low_ = 0;
    double terms_ = 0;
};

}  // namespace ipmscope
