#include "core/krylov/ritz.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <limits>

#include "core/linalg/eigen.hpp"

namespace ipmscope {

void LanczosMatrix::add(const LanczosColumn& column) {
    const double rowBefore = alpha_.empty() ? 0 : std::abs(alpha_.back()) + beta_.back();
    radius_ = std::max(radius_, std::max(rowBefore, std::abs(column.alpha)) + column.beta);
    alpha_.push_back(column.alpha);
    beta_.push_back(column.beta);
    nextBeta_ = column.nextBeta;
}

LanczosMatrix::Factorisation LanczosMatrix::factor(double shift) const {
    Factorisation result;
    for (std::size_t j = 0; j < size(); ++j) {
        const double pivot = alpha_[j] - shift - beta_[j] * (beta_[j] / result.lastPivot);
        result.lastPivot = pivot == 0 ? -std::numeric_limits<double>::min() : pivot;
        if (result.lastPivot < 0) ++result.negativePivots;
    }
    return result;
}

double LanczosMatrix::eigenvalue(std::size_t index) const {
    if (size() == 1) return alpha_.front();
    // A spectrum spans many decades, so it is the logarithm of the size that is halved.
    constexpr double smallestShare = 1e-60;
    constexpr double accuracy = 1e-10;
    const bool isNegative = factor(0).negativePivots > index;
    const double sign = isNegative ? -1 : 1;
    double inner = smallestShare * radius_;
    double outer = 2 * radius_;
    while (outer > (1 + accuracy) * inner && std::isfinite(outer) && inner > 0) {
        const double middle = std::sqrt(inner) * std::sqrt(outer);
        const bool liesBelow = factor(sign * middle).negativePivots > index;
        (liesBelow == isNegative ? inner : outer) = middle;
    }
    return sign * (inner + outer) / 2;
}

Interval LanczosMatrix::ends() const {
    return {eigenvalue(0), eigenvalue(size() - 1)};
}

Vector LanczosMatrix::ritzValues() const {
    // Eigen's test for convergence is absolute.
    const double unit = radius_ > 0 ? radius_ : 1;
    Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
    solver.computeFromTridiagonal(asEigen(alpha_) / unit, asEigen(ConstSpan(beta_).subspan(1)) / unit,
                                  Eigen::EigenvaluesOnly);
    return toVector(unit * solver.eigenvalues());
}

LanczosMatrix::Gap LanczosMatrix::gap() const {
    if (!nextBeta_) return {};
    // They are the other eigenvalues of T, once it is bordered so as to be singular (Paige, Parlett and van der
    // Vorst, 1995). A pivot of nearly zero only sends one of them far away.
    const auto [below, lastPivot] = factor(0);
    const double pivot = std::copysign(std::max(std::abs(lastPivot), 1e-16 * radius_), lastPivot);
    LanczosMatrix bordered = *this;
    bordered.add({*nextBeta_ * (*nextBeta_ / pivot), *nextBeta_});
    Gap found;
    if (!std::isfinite(bordered.radius_)) return found;
    if (below > 0) found.below = bordered.eigenvalue(below - 1);
    if (below < size()) found.above = bordered.eigenvalue(below + 1);
    return found;
}

double classicalRate(double kappa) {
    return (std::sqrt(kappa) - 1) / (std::sqrt(kappa) + 1);
}

}  // namespace ipmscope
