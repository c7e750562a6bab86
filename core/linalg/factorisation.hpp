#pragma once

#include <memory>
#include <stop_token>

#include "core/linalg/operator.hpp"
#include "core/support/triplet.hpp"

namespace ipmscope {

/// LDLᵀ without pivoting, for positive definite and quasi-definite matrices.
class SparseLdlt {
public:
    SparseLdlt();
    SparseLdlt(const SparseLdlt&) = delete;
    SparseLdlt& operator=(const SparseLdlt&) = delete;

    /// Takes the lower triangle. Succeeds if exactly `negativePivots` pivots are negative and the rest positive.
    /// Within a StopScope it may throw Cancelled, after which the object must not be used.
    bool factor(std::size_t size, std::span<const Triplet> lower, std::size_t negativePivots = 0);
    /// Overwrites the right-hand side with the solution.
    void solve(Span vector) const;

    /// The multiplications in the last factorisation, and in one solve with it.
    struct Work {
        double ofFactorising = 0;
        double ofSolving = 0;
    };
    Work work() const;

private:
    struct Factors;
    std::shared_ptr<Factors> factors_;
};

/// Cholesky factors of a matrix-free symmetric operator plus a sparse matrix.
class DenseCholesky {
public:
    /// Writes out `matrix`, at one product a column. Throws Cancelled when asked to stop, as `factor` does.
    DenseCholesky(const LinearOperator& matrix, std::stop_token stop);
    ~DenseCholesky();

    bool factor(ConstSpan addedDiagonal, std::span<const Triplet> addedLower = {});
    void solve(Span vector) const;

private:
    struct Factors;
    std::unique_ptr<Factors> factors_;
    std::stop_token stop_;
};

}  // namespace ipmscope
