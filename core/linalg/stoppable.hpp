#pragma once

#include <cmath>
#include <compare>

#include "core/support/error.hpp"

namespace ipmscope {

/// A double whose division answers a request to stop. Eigen's sparse factorisation has no other way in, and divides
/// once for each entry of the factor.
struct Stoppable {
    Stoppable() = default;
    Stoppable(double number) : value(number) {}
    explicit operator double() const { return value; }

    Stoppable& operator+=(Stoppable other) { return *this = value + other.value; }
    Stoppable& operator-=(Stoppable other) { return *this = value - other.value; }
    Stoppable& operator*=(Stoppable other) { return *this = value * other.value; }
    Stoppable& operator/=(Stoppable other) { return *this = *this / other; }
    friend Stoppable operator+(Stoppable a, Stoppable b) { return a += b; }
    friend Stoppable operator*(Stoppable a, Stoppable b) { return a *= b; }
    friend Stoppable operator/(Stoppable a, Stoppable b) {
        if (stop != nullptr) throwIfCancelled(*stop);
        return a.value / b.value;
    }
    friend Stoppable sqrt(Stoppable a) { return std::sqrt(a.value); }
    auto operator<=>(const Stoppable&) const = default;

    static inline thread_local const std::stop_token* stop = nullptr;
    double value;
};

}  // namespace ipmscope
