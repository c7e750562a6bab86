#include "core/linalg/sparse_matrix.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/linalg/dense_matrix.hpp"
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
    if (!std::ranges::is_sorted(entries_, {}, place)) std::ranges::stable_sort(entries_, {}, place);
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

void SparseMatrix::keepDenseIfFull() {
    // A dense product takes about a fifth of the time for each entry. A small one gains nothing.
    constexpr std::size_t leastEntries = 10'000;
    if (entries_.size() < leastEntries || 4 * entries_.size() < rows() * columns()) return;
    Vector values(rows() * columns());
    for (const Triplet& entry : entries_) values[entry.row * columns() + entry.column] = entry.value;
    dense_ = std::make_shared<DenseMatrix>(rows(), columns(), std::move(values));
}

void SparseMatrix::apply(ConstSpan x, Span y) const {
    if (dense_) return dense_->apply(x, y);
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
    std::vector<std::size_t> next(columns() + 1);
    for (const Triplet& entry : entries_) ++next[entry.column + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    std::vector<Triplet> swapped(entries_.size());
    for (const Triplet& entry : entries_) swapped[next[entry.column]++] = {entry.column, entry.row, entry.value};
    return {columns(), rows(), std::move(swapped)};
}

Vector SparseMatrix::diagonal() const {
    Vector values(rows());
    for (std::size_t i = 0; i < rows(); ++i) {
        const auto found = std::ranges::lower_bound(row(i), i, {}, &Triplet::column);
        if (found != row(i).end() && found->column == i) values[i] = found->value;
    }
    return values;
}

std::vector<Triplet> SparseMatrix::belowDiagonal() const {
    std::vector<Triplet> lower;
    std::ranges::copy_if(entries_, std::back_inserter(lower),
                         [](const Triplet& entry) { return entry.row > entry.column; });
    return lower;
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
    dense_ = nullptr;
    for (Triplet& entry : entries_) entry.value *= left[entry.row] * right[entry.column];
}

}  // namespace ipmscope
