#include "core/linalg/dense_cholesky.hpp"

#include <Eigen/Cholesky>

#include "core/linalg/eigen.hpp"
#include "core/support/error.hpp"

namespace ipmscope {

/// The strict upper triangle keeps the operator's entries, and the lower one takes the factor.
struct DenseCholesky::Factors {
    Eigen::MatrixXd matrix;
    Eigen::VectorXd diagonal;
};

DenseCholesky::DenseCholesky(const LinearOperator& matrix, std::stop_token stop)
    : factors_(std::make_unique<Factors>()), stop_(std::move(stop)) {
    const std::size_t size = matrix.rows();
    factors_->matrix.resize(static_cast<Eigen::Index>(size), static_cast<Eigen::Index>(size));
    Vector unit(size);
    for (std::size_t j = 0; j < size; ++j) {
        throwIfCancelled(stop_);
        unit[j] = 1;
        matrix.apply(unit, {factors_->matrix.data() + j * size, size});
        unit[j] = 0;
    }
    factors_->diagonal = factors_->matrix.diagonal();
}

DenseCholesky::~DenseCholesky() = default;

bool DenseCholesky::factor(ConstSpan addedDiagonal, std::span<const Triplet> addedLower) {
    Eigen::MatrixXd& matrix = factors_->matrix;
    const Eigen::Index size = matrix.rows();
    for (Eigen::Index j = 0; j < size; ++j) {
        matrix(j, j) = factors_->diagonal[j] + addedDiagonal[static_cast<std::size_t>(j)];
        for (Eigen::Index i = j + 1; i < size; ++i) matrix(i, j) = matrix(j, i);
    }
    for (const Triplet& entry : addedLower) matrix(entry.row, entry.column) += entry.value;
    // Panel by panel, so that a request to stop need not wait for the whole factorisation.
    constexpr Eigen::Index panelWidth = 64;
    for (Eigen::Index first = 0; first < size; first += panelWidth) {
        throwIfCancelled(stop_);
        const Eigen::Index width = std::min(panelWidth, size - first);
        const Eigen::Index rest = size - first - width;
        Eigen::Ref<Eigen::MatrixXd> corner = matrix.block(first, first, width, width);
        if (Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(corner).info() != Eigen::Success) return false;
        if (rest == 0) break;
        auto panel = matrix.block(first + width, first, rest, width);
        corner.adjoint().triangularView<Eigen::Upper>().solveInPlace<Eigen::OnTheRight>(panel);
        matrix.bottomRightCorner(rest, rest).selfadjointView<Eigen::Lower>().rankUpdate(panel, -1);
    }
    return true;
}

void DenseCholesky::solve(Span vector) const {
    auto x = asEigen(vector);
    factors_->matrix.triangularView<Eigen::Lower>().solveInPlace(x);
    factors_->matrix.adjoint().triangularView<Eigen::Upper>().solveInPlace(x);
}

}  // namespace ipmscope
