#include "core/linalg/sparse_matrix.hpp"

#include <Eigen/SparseCore>
#include <algorithm>
#include <cmath>

namespace ipmscope {

namespace {

/// What Eigen asks of an entry.
struct EntryReader {
    const Triplet* entry;

    std::int64_t row() const { return entry->row; }
    std::int64_t col() const { return entry->column; }
    double value() const { return entry->value; }
    const EntryReader* operator->() const { return this; }
    void operator++() { ++entry; }
    bool operator==(const EntryReader&) const = default;
};

}  // namespace

SparseMatrix::SparseMatrix(std::size_t rows, std::size_t columns, std::vector<Triplet> entries)
    : columns_(columns), entries_(std::move(entries)) {
    using Compressed = Eigen::SparseMatrix<double, Eigen::RowMajor, std::int64_t>;
    Compressed summed(static_cast<Eigen::Index>(rows), static_cast<Eigen::Index>(columns));
    summed.setFromTriplets(EntryReader{entries_.data()}, EntryReader{entries_.data() + entries_.size()});
    entries_.clear();
    for (Eigen::Index i = 0; i < summed.rows(); ++i) {
        for (Compressed::InnerIterator entry(summed, i); entry; ++entry) {
            if (entry.value() != 0) entries_.emplace_back(i, entry.col(), entry.value());
        }
        rowStart_.push_back(entries_.size());
    }
}

SparseMatrix SparseMatrix::of(const LinearOperator& matrix) {
    if (const auto* sparse = dynamic_cast<const SparseMatrix*>(&matrix)) return *sparse;
    std::vector<Triplet> entries;
    Vector unit(matrix.columns());
    Vector column(matrix.rows());
    for (std::size_t j = 0; j < unit.size(); ++j) {
        unit[j] = 1;
        matrix.apply(unit, column);
        unit[j] = 0;
        for (std::size_t i = 0; i < column.size(); ++i) {
            if (column[i] != 0) entries.emplace_back(i, j, column[i]);
        }
    }
    return {matrix.rows(), matrix.columns(), std::move(entries)};
}

void SparseMatrix::apply(ConstSpan x, Span y) const {
    for (std::size_t i = 0; i < rows(); ++i) {
        double sum = 0;
        for (const Triplet& entry : row(i)) sum += entry.value * x[entry.column];
        y[i] = sum;
    }
}

void SparseMatrix::applyAdjoint(ConstSpan y, Span x) const {
    std::ranges::fill(x, 0.0);
    for (const Triplet& entry : entries_) x[entry.column] += entry.value * y[entry.row];
}

SparseMatrix SparseMatrix::transposed() const {
    std::vector<Triplet> swapped = entries_;
    for (Triplet& entry : swapped) std::swap(entry.row, entry.column);
    return {columns(), rows(), std::move(swapped)};
}

Vector SparseMatrix::diagonal() const {
    Vector values(rows());
    for (const Triplet& entry : entries_) {
        if (entry.row == entry.column) values[entry.row] = entry.value;
    }
    return values;
}

bool SparseMatrix::isDiagonal() const {
    return std::ranges::all_of(entries_, [](const Triplet& entry) { return entry.row == entry.column; });
}

Vector SparseMatrix::absoluteTimes(ConstSpan x) const {
    Vector y(rows());
    for (const Triplet& entry : entries_) y[entry.row] += std::abs(entry.value * x[entry.column]);
    return y;
}

void SparseMatrix::scale(ConstSpan left, ConstSpan right) {
    for (Triplet& entry : entries_) entry.value *= left[entry.row] * right[entry.column];
}

}  // namespace ipmscope
