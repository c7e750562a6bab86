#include "core/problems/explicit/preconditioners/schur_factor.hpp"

#include <algorithm>
#include <cmath>

namespace ipmscope {

bool factorWithLeastShift(SparseLdlt& ldlt, std::vector<Triplet> belowDiagonal, ConstSpan diagonal, Pivots pivots) {
    std::vector<Triplet> lower = std::move(belowDiagonal);
    const std::size_t first = lower.size();
    lower.resize(first + diagonal.size());
    for (int power = -std::numeric_limits<double>::digits10; power <= 1; ++power) {
        const double factor = 1 + std::pow(10.0, power);
        for (std::size_t i = 0; i < diagonal.size(); ++i) lower[first + i] = {i, i, factor * diagonal[i]};
        if (ldlt.factor(diagonal.size(), lower, pivots)) return true;
    }
    return false;
}

SchurFactor SchurFactor::ofGram(const SparseMatrix& A, double delta, double leastShare) {
    SchurFactor gram(A, delta);
    gram.leastShare_ = leastShare;
    gram.hasChosenOrdering_ = true;
    gram.factor(Vector(A.columns(), 1), 0);
    return gram;
}

std::vector<Triplet> SchurFactor::belowDiagonal(ConstSpan theta) const {
    std::vector<Triplet> lower = normal_.belowDiagonal(theta);
    for (std::size_t j = 0, row = normal_.size(); j < theta.size(); ++j) {
        if (!normal_.isDense(j)) continue;
        for (const Triplet& entry : normal_.columns().row(j)) {
            if (theta[j] > 0) lower.emplace_back(row, entry.column, entry.value);
        }
        ++row;
    }
    return lower;
}

void SchurFactor::chooseOrdering(std::size_t size) {
    hasChosenOrdering_ = true;
    const std::vector<Triplet> whole = belowDiagonal(Vector(normal_.columns().rows(), 1));
    Indices order = minimumDegreeOrder(size, whole);
    // Fewer columns have less fill in an order of their own, but finding one takes as long as so many
    // multiplications for each entry.
    constexpr double costOfOrdering = 3000;
    if (workOfFactor(order, whole).ofFactorising < costOfOrdering * static_cast<double>(whole.size() + size))
        ldlt_.keepOrder(std::move(order));
}

bool SchurFactor::factor(ConstSpan theta, double leastTheta) {
    // A dense column adds this share of itself to the diagonal, which would be zero in a row that has no other.
    constexpr double traceOfDense = 1e-12;
    const std::size_t m = normal_.size();
    Vector chosen(theta.size());
    Vector onDiagonal(theta.begin(), theta.end());
    Vector border;
    for (std::size_t j = 0; j < theta.size(); ++j) {
        if (theta[j] >= leastTheta) chosen[j] = theta[j];
        if (!normal_.isDense(j)) continue;
        border.push_back(-1 / theta[j]);
        if (chosen[j] > 0) onDiagonal[j] *= traceOfDense;
    }
    const auto diagonalOf = [&](ConstSpan weights) {
        Vector diagonal = normal_.diagonal(weights);
        for (double& entry : diagonal) entry += delta_;
        return diagonal;
    };
    if (leastTheta < infinity) {
        Vector diagonal = diagonalOf(onDiagonal);
        diagonal.insert(diagonal.end(), border.begin(), border.end());
        if (!hasChosenOrdering_) chooseOrdering(diagonal.size());
        std::vector<Triplet> lower = belowDiagonal(chosen);
        entries_ = lower.size() + diagonal.size();
        bordered_.resize(diagonal.size());
        onlyDiagonal_.clear();
        const bool isFactored =
            factorWithLeastShift(ldlt_, std::move(lower), diagonal, {border.size(), leastShare_});
        work_ = ldlt_.work();
        if (isFactored) return true;
    }
    onlyDiagonal_ = diagonalOf(theta);
    entries_ = 0;
    work_ = {static_cast<double>(normal_.columns().entries().size()), static_cast<double>(m),
             static_cast<double>(m)};
    return leastTheta == infinity;
}

void SchurFactor::solve(ConstSpan r, Span z) const {
    for (std::size_t i = 0; i < onlyDiagonal_.size(); ++i) z[i] = r[i] / onlyDiagonal_[i];
    if (!onlyDiagonal_.empty()) return;
    std::fill(std::ranges::copy(r, bordered_.begin()).out, bordered_.end(), 0.0);
    ldlt_.solve(bordered_);
    std::copy_n(bordered_.begin(), z.size(), z.begin());
}

Vector SchurFactor::leastNormSolution(ConstSpan b) const {
    const SparseMatrix& AT = normal_.columns();
    Vector x(AT.rows());
    Vector y(b.size());
    constexpr int refinements = 3;
    for (int round = 0; round < refinements; ++round) {
        Vector residual = AT.adjointTimes(x);
        combine(1, b, -1, residual);
        solve(residual, y);
        addScaled(1, AT.times(y), x);
    }
    return x;
}

}  // namespace ipmscope
