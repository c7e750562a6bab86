#include "core/problems/explicit/preconditioners/normal_matrix.hpp"

#include <algorithm>

#include "core/support/stop_scope.hpp"

namespace ipmscope {
namespace {

std::size_t denseColumnThreshold(const SparseMatrix& columns) {
    constexpr std::size_t alwaysSparse = 100;
    constexpr std::size_t widestBorder = 100;
    std::vector<std::size_t> lengths(std::max(columns.rows(), widestBorder + 1));
    for (std::size_t j = 0; j < columns.rows(); ++j) lengths[j] = columns.row(j).size();
    std::ranges::nth_element(lengths, lengths.begin() + widestBorder, std::greater());
    return std::max(alwaysSparse, 2 * lengths[widestBorder]);
}

}  // namespace

NormalMatrix::NormalMatrix(const SparseMatrix& A)
    : A_(A), columns_(A.transposed()), longestSparseColumn_(denseColumnThreshold(columns_)) {}

std::vector<Triplet> NormalMatrix::belowDiagonal(ConstSpan theta) const {
    std::vector<Triplet> lower;
    constexpr std::size_t unseen = SIZE_MAX;
    std::vector<std::size_t> placeOfColumn(size(), unseen);
    for (std::size_t i = 0; i < size(); ++i) {
        throwIfScopeStops();
        const std::size_t rowStart = lower.size();
        for (const Triplet& own : A_.row(i)) {
            if (!(theta[own.column] > 0) || isDense(own.column)) continue;
            const double weight = own.value * theta[own.column];
            for (const Triplet& other : columns_.row(own.column)) {
                if (other.column >= i) break;
                std::size_t& place = placeOfColumn[other.column];
                if (place == unseen || place < rowStart) {
                    place = lower.size();
                    lower.emplace_back(i, other.column, 0);
                }
                lower[place].value += weight * other.value;
            }
        }
    }
    return lower;
}

Vector NormalMatrix::diagonal(ConstSpan theta) const {
    Vector sums(size());
    for (const auto& [i, j, value] : A_.entries()) sums[i] += theta[j] * value * value;
    return sums;
}

SymmetricMatrix NormalMatrix::with(ConstSpan theta) const {
    const auto multiply = [this, theta](ConstSpan x, Span y) {
        Vector between = columns_.times(x);
        for (std::size_t j = 0; j < between.size(); ++j) between[j] *= theta[j];
        A_.apply(between, y);
    };
    return {diagonal(theta), multiply, [this, theta] { return belowDiagonal(theta); }};
}

}  // namespace ipmscope
