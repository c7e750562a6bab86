#pragma once

#include "core/io/dataset.hpp"
#include "core/linalg/sparse_matrix.hpp"

namespace ipmscope {

/// The matrix of this name, as an operator or with its entries; null if there is none.
OperatorPtr matrixIn(const Dataset& data, const std::string& name);

/// Gx ≤ h and Ax = b as equations in x and a slack for each inequality: Gx − slack = 0, with slack ≤ h. Each row is
/// divided by its norm, and an inequality with h = ∞ is left out.
class OperatorRows final : public LinearOperator {
public:
    /// Throws InputError if an operator's two products disagree.
    OperatorRows(const Dataset& data, std::size_t variables);

    std::size_t rows() const override { return origin.size(); }
    std::size_t columns() const override { return variables_ + slacks; }
    void apply(ConstSpan x, Span y) const override;
    void applyAdjoint(ConstSpan y, Span x) const override;

    /// Those of G and then those of A.
    std::size_t usersRows() const { return inequalities_ + (A_ ? A_->rows() : 0); }
    std::vector<std::string> usersNames() const;

    /// For each row: which of the user's it is, what it was divided by, and its h or b after that.
    std::vector<std::size_t> origin;
    Vector unit;
    Vector sides;
    /// They belong to the first rows.
    std::size_t slacks = 0;
    /// The same matrix with its entries, where those are known or cheap to find.
    std::optional<SparseMatrix> stored;

private:
    OperatorPtr G_;
    OperatorPtr A_;
    std::size_t variables_;
    std::size_t inequalities_;
};

}  // namespace ipmscope
