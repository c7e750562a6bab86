#pragma once

#include <memory>
#include <stop_token>

#include "core/linalg/operator.hpp"
#include "core/support/triplet.hpp"

namespace ipmscope {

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
