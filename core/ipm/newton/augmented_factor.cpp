#include "core/ipm/newton/augmented_factor.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/linalg/sparse_matrix.hpp"

namespace ipmscope {

namespace {

/// An equality that comes before all its variables has the tiny δ for its pivot, which swamps the rest with
/// rounding. So it moves to just after the first of them; one that has most of the variables goes last.
void delayEqualities(const SparseMatrix& A, Indices& places) {
    Vector keys(places.begin(), places.end());
    for (std::size_t i = 0; i < A.rows(); ++i) {
        double first = infinity;
        for (const Triplet& entry : A.row(i)) first = std::min(first, keys[A.rows() + entry.column] + 0.5);
        keys[i] = std::max(keys[i], first);
        if (2 * A.row(i).size() > A.columns()) keys[i] = infinity;
    }
    Indices order(places.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::uint32_t i) { return std::pair(keys[i], places[i]); });
    for (std::uint32_t place = 0; place < order.size(); ++place) places[order[place]] = place;
}

}  // namespace

AugmentedFactor::AugmentedFactor(const QuadraticProgram& program)
    : m_(program.equalities()), diagonal_(m_ + program.variables(), program.dualRegularisation) {
    const SparseMatrix A = m_ > 0 ? SparseMatrix::of(*program.A) : SparseMatrix();
    const SparseMatrix Q = program.Q ? SparseMatrix::of(*program.Q) : SparseMatrix();
    for (const auto& [i, j, value] : A.entries()) below_.emplace_back(m_ + j, i, value);
    for (const auto& [i, j, value] : Q.belowDiagonal()) below_.emplace_back(m_ + i, m_ + j, -value);
    diagonalQ_ = Q.diagonal();
    diagonalQ_.resize(program.variables());
    order_ = minimumDegreeOrder(diagonal_.size(), below_);
    delayEqualities(A, order_);
    ldlt_.keepOrder(order_);
}

bool AugmentedFactor::factor(ConstSpan D) {
    for (std::size_t j = 0; j < D.size(); ++j) diagonal_[m_ + j] = -diagonalQ_[j] - D[j];
    // Without pivoting the factors need a quasi-definite matrix. A Krylov method takes the shift out again.
    std::vector<Triplet> shifted = below_;
    constexpr int leastShiftPower = -12;
    for (int power = leastShiftPower; power < 0; ++power) {
        const double shift = std::pow(10.0, power);
        shifted.resize(below_.size());
        for (std::size_t i = 0; i < diagonal_.size(); ++i)
            shifted.emplace_back(i, i, diagonal_[i] + (i < m_ ? shift : -shift));
        if (ldlt_.factor(diagonal_.size(), shifted, {D.size()})) return true;
    }
    return false;
}

Vector AugmentedFactor::times(ConstSpan v) const {
    Vector product(v.size());
    std::ranges::transform(v, diagonal_, product.begin(), std::multiplies());
    for (const auto& [i, j, value] : below_) {
        product[i] += value * v[j];
        product[j] += value * v[i];
    }
    return product;
}

}  // namespace ipmscope
