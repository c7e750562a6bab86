#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>

#include "core/linalg/dense_matrix.hpp"
#include "core/linalg/sparse_matrix.hpp"

/// Between Eigen's types and ours. No other header needs Eigen.
namespace ipmscope {

/// These view the same numbers, and are valid as long as those are.
inline Eigen::Map<Eigen::VectorXd> asEigen(Span vector) {
    return {vector.data(), std::ssize(vector)};
}

inline Eigen::Map<const Eigen::VectorXd> asEigen(ConstSpan vector) {
    return {vector.data(), std::ssize(vector)};
}

inline Eigen::Map<Eigen::VectorXd> asEigen(Vector& vector) {
    return asEigen(Span(vector));
}

/// These copy.
inline Eigen::VectorXd toEigen(ConstSpan vector) {
    return asEigen(vector);
}

inline Eigen::SparseMatrix<double> toEigen(const SparseMatrix& matrix) {
    std::vector<Eigen::Triplet<double>> entries;
    entries.reserve(matrix.entries().size());
    for (const Triplet& entry : matrix.entries()) entries.emplace_back(entry.row, entry.column, entry.value);
    Eigen::SparseMatrix<double> copy(static_cast<Eigen::Index>(matrix.rows()),
                                     static_cast<Eigen::Index>(matrix.columns()));
    copy.setFromTriplets(entries.begin(), entries.end());
    return copy;
}

/// A copy of a row or a column; of a matrix, one row after another.
template <class Derived>
Vector toVector(const Eigen::DenseBase<Derived>& numbers) {
    Vector values(static_cast<std::size_t>(numbers.size()));
    using ByRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    Eigen::Map<ByRows>(values.data(), numbers.rows(), numbers.cols()) =
        numbers.derived().matrix().template cast<double>();
    return values;
}

/// An operator that owns a copy of a dense matrix or expression.
template <class Derived>
OperatorPtr makeOperator(const Eigen::MatrixBase<Derived>& matrix) {
    return std::make_shared<DenseMatrix>(matrix.rows(), matrix.cols(), toVector(matrix));
}

/// The same for a sparse one, which stays sparse.
template <class Derived>
OperatorPtr makeOperator(const Eigen::SparseMatrixBase<Derived>& matrix) {
    using Stored = Eigen::SparseMatrix<double, Eigen::RowMajor, typename Derived::StorageIndex>;
    const Stored stored = matrix.derived().template cast<double>();
    std::vector<Triplet> entries;
    entries.reserve(static_cast<std::size_t>(stored.nonZeros()));
    for (Eigen::Index row = 0; row < stored.rows(); ++row) {
        for (typename Stored::InnerIterator entry(stored, row); entry; ++entry)
            entries.emplace_back(static_cast<std::size_t>(row), static_cast<std::size_t>(entry.col()),
                                 entry.value());
    }
    return std::make_shared<SparseMatrix>(stored.rows(), stored.cols(), std::move(entries));
}

/// For a symmetric matrix of which one triangle is stored, as `Q.selfadjointView<Eigen::Upper>()` gives it.
template <class Matrix, unsigned Triangle>
OperatorPtr makeOperator(const Eigen::SparseSelfAdjointView<Matrix, Triangle>& view) {
    using Plain = typename std::remove_const_t<Matrix>::PlainObject;
    Plain whole;
    whole = view;
    return makeOperator(whole);
}

template <class Matrix, unsigned Triangle>
OperatorPtr makeOperator(const Eigen::SelfAdjointView<Matrix, Triangle>& view) {
    return makeOperator(view.toDenseMatrix());
}

/// For `weights.asDiagonal()`.
template <class Derived>
OperatorPtr makeOperator(const Eigen::DiagonalBase<Derived>& matrix) {
    const Vector diagonal = toVector(matrix.diagonal());
    std::vector<Triplet> entries;
    for (std::size_t j = 0; j < diagonal.size(); ++j) entries.emplace_back(j, j, diagonal[j]);
    return std::make_shared<SparseMatrix>(diagonal.size(), diagonal.size(), std::move(entries));
}

}  // namespace ipmscope
