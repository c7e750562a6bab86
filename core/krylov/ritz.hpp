#pragma once

#include <optional>

#include "core/krylov/krylov.hpp"

namespace ipmscope {

struct Interval {
    double least = 0;
    double most = 0;
};

/// The tridiagonal matrix of a Krylov method's steps so far. Its eigenvalues, the Ritz values, lie within the
/// spectrum of P⁻¹K and move out to its ends. They cost no product with K.
class LanczosMatrix {
public:
    /// Each estimate takes time in proportion to the steps, so a solve gets none beyond this many.
    static constexpr int mostSteps = 2000;

    void add(const LanczosColumn& column);
    std::size_t size() const { return alpha_.size(); }

    /// The least and the greatest Ritz value. It needs a step.
    Interval ends() const;
    /// All of them, in rising order.
    Vector ritzValues() const;

    /// The harmonic Ritz values next to zero, on each side that has any. Unlike Ritz values, these never fall into
    /// the gap of an indefinite spectrum. They need the last column's `nextBeta`.
    struct Gap {
        std::optional<double> below;
        std::optional<double> above;
    };
    Gap gap() const;

private:
    struct Factorisation {
        std::size_t negativePivots = 0;
        double lastPivot = 1;
    };

    /// Of T − shift·I. As many eigenvalues lie below the shift as there are negative pivots.
    Factorisation factor(double shift) const;
    /// Counted from the least, by bisection.
    double eigenvalue(std::size_t index) const;

    Vector alpha_;
    Vector beta_;
    std::optional<double> nextBeta_;
    /// No eigenvalue is larger in size.
    double radius_ = 0;
};

/// The factor by which each step of CG shrinks the classical bound on its error, at this condition number.
double classicalRate(double kappa);

}  // namespace ipmscope
