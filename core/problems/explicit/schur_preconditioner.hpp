#pragma once

#include "core/ipm/problem.hpp"
#include "core/linalg/factorisation.hpp"
#include "core/linalg/sparse_matrix.hpp"

namespace ipmscope {

/// With θ = 1/(diag Q + D): θ itself for the primal block, and for the other a factorisation of AθAᵀ in which the
/// columns with a small θ add only to the diagonal (after Bergamaschi, Gondzio, Martínez, Pearson and
/// Pougkakiotis). How small adapts to the length of the solves.
class SchurPreconditioner final : public Preconditioner {
public:
    /// With `diagonalOnly`, every column adds only to the diagonal.
    SchurPreconditioner(const SparseMatrix& A, Vector diagonalQ, double regularisation, bool diagonalOnly);

    void update(ConstSpan D, double mu, double tuning) override;
    void applyToPrimal(ConstSpan r, Span z) const override;
    void applyToSchur(ConstSpan r, Span z) const override;
    double retuned(double tuning, int iterationsOfLastSolve) const override;
    double costOfUpdate() const override;

private:
    /// The strict lower triangle of AθAᵀ over the chosen columns. Eigen's product forms both triangles, and makes
    /// Netlib's LPs a tenth slower.
    std::vector<Triplet> offDiagonal(const std::vector<bool>& chosen) const;
    void factor(std::vector<Triplet> lower, const Vector& diagonal, std::size_t borderSize);

    const SparseMatrix& A_;
    SparseMatrix columns_;
    Vector diagonalQ_;
    double regularisation_;
    bool diagonalOnly_;
    /// A column with more entries would fill the factor, so it borders the matrix instead.
    std::size_t longestSparseColumn_;
    Vector theta_;
    std::size_t entriesFactored_ = 0;
    SparseLdlt ldlt_;
    mutable Vector bordered_;
};

}  // namespace ipmscope
