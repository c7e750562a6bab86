#include "core/linalg/sparse_matrix.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/support/error.hpp"

namespace ipmscope {

SparseMatrix::SparseMatrix(std::size_t rows, std::size_t columns, std::vector<Triplet> entries)
    : columns_(columns), rowStart_(rows + 1, 0), entries_(std::move(entries)) {
    for (const Triplet& entry : entries_) {
        if (entry.row < rows && entry.column < columns) continue;
        throw InputError(fmt::format("entries has one at ({}, {}), outside a matrix of {} × {}; they count from 0",
                                     entry.row, entry.column, rows, columns),
                         "entries");
    }
    // In place: with Eigen's setFromTriplets, reading a large matrix takes half as much memory again.
    const auto place = [](const Triplet& entry) { return (std::uint64_t{entry.row} << 32U) | entry.column; };
    std::ranges::stable_sort(entries_, {}, place);
    std::size_t kept = 0;
    for (const Triplet& entry : entries_) {
        if (kept > 0 && place(entries_[kept - 1]) == place(entry)) {
            entries_[kept - 1].value += entry.value;
        } else {
            entries_[kept++] = entry;
        }
    }
    entries_.resize(kept);
    std::erase_if(entries_, [](const Triplet& entry) { return entry.value == 0; });
    for (const Triplet& entry : entries_) ++rowStart_[entry.row + 1];
    std::partial_sum(rowStart_.begin(), rowStart_.end(), rowStart_.begin());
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
