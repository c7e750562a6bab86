#pragma once

#include "core/linalg/operator.hpp"

namespace ipmscope {

/// Its products choose their instructions at run time and share threads in a fixed order, which Eigen's do not.
class DenseMatrix final : public LinearOperator {
public:
    /// `values` holds one row after another.
    DenseMatrix(std::size_t rows, std::size_t columns, Vector values);

    std::size_t rows() const override { return rows_; }
    std::size_t columns() const override { return columns_; }
    void apply(ConstSpan x, Span y) const override;
    void applyAdjoint(ConstSpan y, Span x) const override;

private:
    bool worthSharing() const { return values_.size() >= 100'000; }

    std::size_t rows_;
    std::size_t columns_;
    Vector values_;
};

}  // namespace ipmscope
