#pragma once

#include "core/ipm/program.hpp"
#include "core/linalg/sparse/sparse_ldlt.hpp"

namespace ipmscope {

/// The augmented matrix [δI, A; Aᵀ, −Q − D], and the factor of one close to it.
class AugmentedFactor {
public:
    /// Writes out an operator that is not stored, at one product a column.
    explicit AugmentedFactor(const QuadraticProgram& program);

    /// Returns false if the numbers are out of range.
    bool factor(ConstSpan D);
    const SparseLdlt& ldlt() const { return ldlt_; }
    /// What `factor` takes, without making it.
    FactorWork work() const { return workOfFactor(order_, below_); }

    const Vector& diagonal() const { return diagonal_; }
    Vector times(ConstSpan v) const;

private:
    std::size_t m_;
    std::vector<Triplet> below_;
    Vector diagonalQ_;
    Vector diagonal_;
    Indices order_;
    SparseLdlt ldlt_;
};

}  // namespace ipmscope
