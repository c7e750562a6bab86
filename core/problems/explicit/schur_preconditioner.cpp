#include "core/problems/explicit/schur_preconditioner.hpp"

#include <algorithm>
#include <cmath>

namespace ipmscope {
namespace {

/// A column is factored if its θ is above this times the tuning and μ.
constexpr double dropThreshold = 0.1;
/// After a long solve the tuning shrinks, so that more columns are factored, and after a short one it grows.
constexpr int longSolve = 60;
constexpr int shortSolve = 10;
constexpr double tuningShrinks = 4;
constexpr double tuningGrows = 2;
constexpr double mostTuning = 10;
/// It only keeps the tuning from underflow.
constexpr double leastTuning = 1e-30;
/// A dense column adds this share of itself to the diagonal, which would be zero in a row that has no other.
constexpr double traceOfDense = 1e-12;

std::size_t denseColumnThreshold(const SparseMatrix& columns) {
    constexpr std::size_t alwaysSparse = 300;
    constexpr std::size_t widestBorder = 100;
    std::vector<std::size_t> lengths(std::max(columns.rows(), widestBorder + 1));
    for (std::size_t j = 0; j < columns.rows(); ++j) lengths[j] = columns.row(j).size();
    std::ranges::nth_element(lengths, lengths.begin() + widestBorder, std::greater());
    return std::max(alwaysSparse, 2 * lengths[widestBorder]);
}

}  // namespace

SchurPreconditioner::SchurPreconditioner(const SparseMatrix& A, Vector diagonalQ, double regularisation,
                                         bool diagonalOnly)
    : A_(A),
      columns_(A.transposed()),
      diagonalQ_(std::move(diagonalQ)),
      regularisation_(regularisation),
      diagonalOnly_(diagonalOnly),
      longestSparseColumn_(denseColumnThreshold(columns_)),
      theta_(A.columns()) {}

void SchurPreconditioner::update(ConstSpan D, double mu, double tuning) {
    const std::size_t m = A_.rows();
    const double threshold = diagonalOnly_ ? infinity : dropThreshold * tuning * std::min(mu, 1.0);
    std::vector<bool> chosen(theta_.size());
    Vector diagonal(m, regularisation_);
    std::vector<Triplet> border;
    std::size_t borderSize = 0;
    for (std::size_t j = 0; j < theta_.size(); ++j) {
        theta_[j] = 1 / (std::max(0.0, diagonalQ_[j]) + D[j]);
        const bool isDense = theta_[j] >= threshold && columns_.row(j).size() > longestSparseColumn_;
        chosen[j] = theta_[j] >= threshold && !isDense;
        for (const Triplet& entry : columns_.row(j)) {
            if (isDense) border.emplace_back(m + borderSize, entry.column, entry.value);
            diagonal[entry.column] += (isDense ? traceOfDense : 1) * theta_[j] * entry.value * entry.value;
        }
        if (isDense) border.emplace_back(m + borderSize, m + borderSize, -1 / theta_[j]);
        borderSize += isDense ? 1 : 0;
    }
    std::vector<Triplet> lower = offDiagonal(chosen);
    lower.insert(lower.end(), border.begin(), border.end());
    factor(std::move(lower), diagonal, borderSize);
}

std::vector<Triplet> SchurPreconditioner::offDiagonal(const std::vector<bool>& chosen) const {
    std::vector<Triplet> lower;
    constexpr std::size_t unseen = SIZE_MAX;
    std::vector<std::size_t> placeOfColumn(A_.rows(), unseen);
    for (std::size_t i = 0; i < A_.rows(); ++i) {
        const std::size_t rowStart = lower.size();
        for (const Triplet& own : A_.row(i)) {
            if (!chosen[own.column]) continue;
            for (const Triplet& other : columns_.row(own.column)) {
                if (other.column >= i) break;
                std::size_t& place = placeOfColumn[other.column];
                if (place == unseen || place < rowStart) {
                    place = lower.size();
                    lower.emplace_back(i, other.column, 0);
                }
                lower[place].value += own.value * theta_[own.column] * other.value;
            }
        }
    }
    return lower;
}

void SchurPreconditioner::factor(std::vector<Triplet> lower, const Vector& diagonal, std::size_t borderSize) {
    const std::size_t m = diagonal.size();
    bordered_.resize(m + borderSize);
    const std::size_t first = lower.size();
    lower.resize(first + m);
    entriesFactored_ = lower.size();
    // Rounding can make a pivot of a nearly singular matrix negative. The Krylov method makes up for the shift.
    for (int power = -std::numeric_limits<double>::digits10; power <= 1; ++power) {
        for (std::size_t i = 0; i < m; ++i) lower[first + i] = {i, i, diagonal[i] * (1 + std::pow(10.0, power))};
        if (ldlt_.factor(bordered_.size(), lower, borderSize)) return;
    }
    // Only numbers out of range get here; the solve will say so.
    for (std::size_t i = 0; i < m; ++i) lower[i] = {i, i, 1};
    bordered_.resize(m);
    ldlt_.factor(m, std::span(lower).first(m));
}

void SchurPreconditioner::applyToPrimal(ConstSpan r, Span z) const {
    for (std::size_t j = 0; j < r.size(); ++j) z[j] = theta_[j] * r[j];
}

void SchurPreconditioner::applyToSchur(ConstSpan r, Span z) const {
    std::fill(std::ranges::copy(r, bordered_.begin()).out, bordered_.end(), 0.0);
    ldlt_.solve(bordered_);
    std::copy_n(bordered_.begin(), z.size(), z.begin());
}

double SchurPreconditioner::retuned(double tuning, int iterationsOfLastSolve) const {
    if (iterationsOfLastSolve > longSolve) return std::max(tuning / tuningShrinks, leastTuning);
    return iterationsOfLastSolve < shortSolve ? std::min(tuningGrows * tuning, mostTuning) : tuning;
}

double SchurPreconditioner::costOfUpdate() const {
    // In multiplications' time: assembling and ordering an entry, and an iteration's vector work on an unknown.
    constexpr double perEntry = 100;
    constexpr double perUnknown = 10;
    const SparseLdlt::Work work = ldlt_.work();
    const double iteration = work.ofSolving + 2 * static_cast<double>(A_.entries().size()) +
                             perUnknown * static_cast<double>(A_.rows() + A_.columns());
    return (work.ofFactorising + perEntry * static_cast<double>(entriesFactored_)) / iteration;
}

}  // namespace ipmscope
