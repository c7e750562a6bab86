#pragma once

#include "core/ipm/program.hpp"

namespace ipmscope {

/// A Newton direction, summed over the predictor and the correctors so far, with its products.
///
/// The parts lie side by side, in the order Δy, Δx, QΔx, AΔx, AᵀΔy. Each Newton system's unknowns are then the
/// front of the storage, and the products that a Krylov method carries along are the rest.
class Direction {
public:
    Direction(const QuadraticProgram& program, const BoundPairs& pairs);

    template <class View>
    struct Parts {
        View dy, dx, Qdx, Adx, ATdy;
    };

    Parts<Span> parts() { return divide(Span(storage_)); }
    Parts<ConstSpan> parts() const { return divide(ConstSpan(storage_)); }
    Span storage() { return storage_; }

    /// The right-hand side of the complementarity equation, s∘Δt + t∘Δs = r_μ, from which Δs follows.
    Vector rMu;

private:
    template <class View>
    Parts<View> divide(View all) const {
        return {all.first(m_), all.subspan(m_, n_), all.subspan(m_ + n_, n_), all.subspan(m_ + 2 * n_, m_),
                all.subspan(2 * (m_ + n_))};
    }

    std::size_t n_;
    std::size_t m_;
    Vector storage_;
};

struct Steps {
    double x = 0;
    double s = 0;
};

/// A point with a direction from it: all that is needed to say where the IPM would go.
struct Trial {
    const QuadraticProgram& program;
    const BoundPairs& pairs;
    const Point& point;
    const Residuals& residuals;
    const Direction& direction;
};

/// The changes of each pair along a trial's direction.
class PairChanges {
public:
    explicit PairChanges(const Trial& trial) : trial_(trial), dx_(trial.direction.parts().dx) {}

    double dt(std::size_t k) const {
        const BoundPairs& pairs = trial_.pairs;
        return (pairs.orthant ? dx_[k] : pairs.sign[k] * dx_[pairs.variable[k]]) + trial_.residuals.rB[k];
    }
    double ds(std::size_t k) const {
        return (trial_.direction.rMu[k] - trial_.point.s[k] * dt(k)) / trial_.point.t[k];
    }
    /// The complementarity product after the steps.
    double product(std::size_t k, Steps steps) const {
        return (trial_.point.t[k] + steps.x * dt(k)) * (trial_.point.s[k] + steps.s * ds(k));
    }

private:
    Trial trial_;
    ConstSpan dx_;
};

}  // namespace ipmscope
