#pragma once

#include "core/linalg/approximate/approximation.hpp"
#include "core/linalg/sparse_matrix.hpp"

namespace ipmscope {

/// AΘAᵀ for a diagonal Θ.
class NormalMatrix {
public:
    /// A must outlive it.
    explicit NormalMatrix(const SparseMatrix& A);

    std::size_t size() const { return A_.rows(); }
    const SparseMatrix& columns() const { return columns_; }
    /// Such a column would fill the matrix.
    bool isDense(std::size_t column) const { return columns_.row(column).size() > longestSparseColumn_; }

    /// Of the columns with a θ above zero that are not dense. Eigen's product forms both triangles, and is slower.
    std::vector<Triplet> belowDiagonal(ConstSpan theta) const;
    Vector diagonal(ConstSpan theta) const;
    /// It refers to this and to `theta`.
    SymmetricMatrix with(ConstSpan theta) const;

private:
    const SparseMatrix& A_;
    SparseMatrix columns_;
    std::size_t longestSparseColumn_;
};

}  // namespace ipmscope
