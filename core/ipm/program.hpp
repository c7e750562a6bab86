#pragma once

#include <cstdint>
#include <optional>

#include "core/linalg/operator.hpp"

namespace ipmscope {

/// minimise constant + cᵀx + ½xᵀQx subject to Ax = b, lower ≤ x ≤ upper.
struct QuadraticProgram {
    OperatorPtr Q;  ///< positive semidefinite; null for a linear program
    OperatorPtr A;  ///< null without equalities
    Vector c;
    Vector b;
    Vector lower;  ///< may be −infinity
    Vector upper;  ///< may be +infinity
    double constant = 0;

    /// Set where Q is diagonal, which the normal equations need.
    std::optional<Vector> diagonalQ;
    /// Added to the two diagonal blocks of the Newton system, where they stand for proximal terms; they do not
    /// change the optimum.
    double primalRegularisation = 0;
    double dualRegularisation = 0;
    /// Below these sizes a variable or the objective counts as zero in relative tests.
    double smallVariable = 1;
    double smallObjective = 1e-8;
    /// Set where the start and every direction, however inexact, meet the equalities to rounding.
    bool keepsEqualities = false;

    std::size_t variables() const { return c.size(); }
    std::size_t equalities() const { return b.size(); }
    /// Whether there is a primal infeasibility worth watching.
    bool canBeInfeasible() const { return equalities() > 0 && !keepsEqualities; }
};

/// The finite bounds. Pair k has a slack t = sign·(x − bound) and a multiplier s.
struct BoundPairs {
    explicit BoundPairs(const QuadraticProgram& program);

    std::size_t size() const { return variable.size(); }

    std::vector<std::uint32_t> variable;
    Vector sign;
    Vector bound;
    /// Whether the bounds are just x ≥ 0, so that pair k belongs to variable k.
    bool orthant = false;
};

struct Point {
    Vector x;
    Vector y;
    Vector t;
    Vector s;

    /// tᵀs over the number of pairs; zero without any.
    double mu() const { return t.empty() ? 0 : dot(t, s) / static_cast<double>(t.size()); }
};

/// The point at `x`, strictly inside its bounds, with y = 0 and every multiplier equal to `s`.
Point interiorPoint(const QuadraticProgram& program, const BoundPairs& pairs, Vector x, double s);

/// How far a point is from satisfying the linear equations, and the products that tell.
struct Residuals {
    /// From scratch, at one product with each of Q, A and Aᵀ.
    void compute(const QuadraticProgram& program, const BoundPairs& pairs, const Point& point);

    Vector rP;  ///< b − Ax
    Vector rD;  ///< c + Qx − Aᵀy − Σ sign·s
    Vector rB;  ///< sign·(x − bound) − t
    Vector Qx;
    Vector ATy;  ///< empty without equalities
    double primalNorm = 0;
    double dualNorm = 0;
    double boundNorm = 0;
};

}  // namespace ipmscope
