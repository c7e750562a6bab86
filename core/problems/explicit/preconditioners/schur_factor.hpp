#pragma once

#include "core/linalg/sparse/sparse_ldlt.hpp"
#include "core/problems/explicit/preconditioners/normal_matrix.hpp"

namespace ipmscope {

/// Rounding can give a pivot of a nearly singular matrix the wrong sign. So this enlarges the `diagonal`, by as
/// small a share as will do; a Krylov method makes up for that.
bool factorWithLeastShift(SparseLdlt& ldlt, std::vector<Triplet> belowDiagonal, ConstSpan diagonal,
                          Pivots pivots = {});

/// A factorisation of AΘAᵀ + δI in which the columns with a small θ add only to the diagonal (after Bergamaschi,
/// Gondzio, Martínez, Pearson and Pougkakiotis). Dense columns border the matrix.
class SchurFactor {
public:
    /// A must outlive it.
    SchurFactor(const SparseMatrix& A, double delta) : normal_(A), delta_(delta) {}
    /// That of AAᵀ + δI, without the rows whose pivot is below `leastShare` of their diagonal entry.
    static SchurFactor ofGram(const SparseMatrix& A, double delta, double leastShare = 0);

    /// Returns false if the numbers are out of range, so that only the diagonal is used.
    bool factor(ConstSpan theta, double leastTheta);
    void solve(ConstSpan r, Span z) const;

    /// For `ofGram`: the shortest x with Ax = b.
    Vector leastNormSolution(ConstSpan b) const;

    bool isLeftOut(std::size_t row) const { return onlyDiagonal_.empty() && ldlt_.isLeftOut(row); }
    const NormalMatrix& normal() const { return normal_; }
    const FactorWork& work() const { return work_; }
    /// Of the matrix that was factorised.
    std::size_t entries() const { return entries_; }

private:
    std::vector<Triplet> belowDiagonal(ConstSpan theta) const;
    void chooseOrdering(std::size_t size);

    NormalMatrix normal_;
    double delta_;
    double leastShare_ = 0;
    bool hasChosenOrdering_ = false;
    SparseLdlt ldlt_;
    /// Empty unless it stands in for the factor.
    Vector onlyDiagonal_;
    FactorWork work_;
    std::size_t entries_ = 0;
    mutable Vector bordered_;
};

}  // namespace ipmscope
