#pragma once

#include <functional>
#include <memory>

#include "core/linalg/sparse/supernodes.hpp"
#include "core/linalg/vector.hpp"

namespace ipmscope {

/// A positive semidefinite matrix M, in the forms that an approximation may ask for.
struct SymmetricMatrix {
    Vector diagonal;
    /// y = Mx
    std::function<void(ConstSpan x, Span y)> multiply;
    /// The entries below the diagonal.
    std::function<std::vector<Triplet>()> belowDiagonal;
};

/// A positive definite stand-in for M plus a diagonal, which is quick to solve with.
class Approximation {
public:
    virtual ~Approximation() = default;

    /// Does the part of the work that the added diagonal has no bearing on. Returns its multiplications, beyond
    /// those in products with M.
    virtual double fit(const SymmetricMatrix& M) = 0;
    /// Returns false if the numbers are out of range.
    virtual bool addDiagonal(ConstSpan added) = 0;
    virtual void solve(ConstSpan r, Span z) const = 0;
    /// Of the last `addDiagonal`, and of a solve after it.
    virtual FactorWork work() const = 0;
};

/// An incomplete Cholesky factor without the entries below `dropTolerance`·√(M_ii M_jj).
std::unique_ptr<Approximation> makeIncompleteCholesky(double dropTolerance);
/// Both are LLᵀ plus what that leaves of the diagonal, at one product for each of L's `rank` columns. In the first,
/// these are the Cholesky factor's columns with the largest pivots (Gondzio, 2012). The second finds them from
/// products with random vectors (Frangella, Tropp and Udell, 2023).
std::unique_ptr<Approximation> makePartialCholesky(std::size_t rank);
std::unique_ptr<Approximation> makeNystrom(std::size_t rank);

}  // namespace ipmscope
