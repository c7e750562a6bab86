#pragma once

#include "core/linalg/operator.hpp"
#include "core/support/triplet.hpp"

namespace ipmscope {

/// Compressed rows, with the columns of each row in order. Eigen's products are no quicker, and would need a second
/// copy.
class SparseMatrix final : public LinearOperator {
public:
    SparseMatrix() = default;
    /// Sums entries that share a place, and drops zeros.
    SparseMatrix(std::size_t rows, std::size_t columns, std::vector<Triplet> entries);
    /// Writes out any operator, at one product a column.
    static SparseMatrix of(const LinearOperator& matrix);

    std::size_t rows() const override { return rowStart_.size() - 1; }
    std::size_t columns() const override { return columns_; }
    void apply(ConstSpan x, Span y) const override;
    void applyAdjoint(ConstSpan y, Span x) const override;

    std::span<const Triplet> entries() const { return entries_; }
    std::span<const Triplet> row(std::size_t index) const {
        return entries().subspan(rowStart_[index], rowStart_[index + 1] - rowStart_[index]);
    }

    SparseMatrix transposed() const;
    Vector diagonal() const;
    std::vector<Triplet> belowDiagonal() const;
    bool isDiagonal() const;
    /// |A||x|: the size of the terms that form Ax.
    Vector absoluteTimes(ConstSpan x) const;
    /// A ← diag(left)·A·diag(right)
    void scale(ConstSpan left, ConstSpan right);
    /// If it is large and at least a quarter full, `apply` uses a dense copy from now until the next `scale`.
    void keepDenseIfFull();
    bool isKeptDense() const { return dense_ != nullptr; }

private:
    std::size_t columns_ = 0;
    std::vector<std::size_t> rowStart_{0};
    std::vector<Triplet> entries_;
    OperatorPtr dense_;
};

}  // namespace ipmscope
