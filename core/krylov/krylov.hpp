#pragma once

#include <optional>

#include "core/linalg/vector.hpp"

namespace ipmscope {

/// A symmetric system Kx = f with its preconditioner.
class KrylovSystem {
public:
    virtual ~KrylovSystem() = default;

    /// Sets product = Kv. Unless `byproduct` is empty, also sets it to Lv, for a linear map L that comes for free.
    virtual void multiply(ConstSpan v, Span product, Span byproduct) = 0;
    /// z = P⁻¹r, for a positive definite P.
    virtual void precondition(ConstSpan r, Span z) = 0;
};

/// Why a Krylov method cannot take another step. The iterate is as the last good step left it.
enum class Breakdown {
    ZeroRightHandSide,
    ExactSolution,
    NonPositiveCurvature,
    IndefinitePreconditioner,
    NonFinite
};

/// What step j adds to the tridiagonal matrix T whose eigenvalues estimate those of P⁻¹K.
struct LanczosColumn {
    double alpha = 0;  ///< on the diagonal
    double beta = 0;   ///< beside it, towards step j − 1; zero in the first step
    /// The next step's β, which only MINRES knows already.
    std::optional<double> nextBeta{};
};

/// A Krylov method that moves one iteration at a time and leaves it to the caller when to stop.
class KrylovMethod {
public:
    virtual ~KrylovMethod() = default;

    /// Begins to solve from a zero start vector. Steps add the iterate x to `solution`, and Lx to `carried`,
    /// which may be empty. Both must outlive the solve.
    virtual std::optional<Breakdown> start(KrylovSystem& system, ConstSpan f, Span solution, Span carried) = 0;
    /// One iteration, at one product. Where a breakdown is returned, no step was taken.
    virtual std::optional<Breakdown> step() = 0;
    /// Relative to the right-hand side, in the method's own norm.
    virtual double residual() const = 0;
    /// For a method that minimises ½xᵀKx − fᵀx: the last step's share of how far that has fallen.
    virtual std::optional<double> shareOfFall() const { return std::nullopt; }

    /// That step's own fall.
    virtual std::optional<double> lastFall() const { return std::nullopt; }
    /// Of the right-hand side, in the method's own norm.
    virtual double rhsNorm() const = 0;
    /// Of the last step, from the method's own coefficients.
    virtual LanczosColumn lanczos() const = 0;
};

}  // namespace ipmscope
