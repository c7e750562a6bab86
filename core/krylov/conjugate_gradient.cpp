#include "core/krylov/conjugate_gradient.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ipmscope {

std::optional<Breakdown> ConjugateGradient::start(KrylovSystem& system, ConstSpan f, Span solution, Span carried) {
    system_ = &system;
    solution_ = solution;
    carried_ = carried;
    r_.assign(f.begin(), f.end());
    u_.assign(f.size(), 0);
    product_.resize(f.size());
    byproduct_.resize(carried.size());
    rho_ = fall_ = 0;
    initialNorm_ = norm(f);
    residual_ = initialNorm_ == 0 ? 0 : 1;
    if (!std::isfinite(initialNorm_)) return Breakdown::NonFinite;
    if (initialNorm_ == 0) return Breakdown::ZeroRightHandSide;
    return std::nullopt;
}

std::optional<Breakdown> ConjugateGradient::step() {
    if (residual_ == 0) return Breakdown::ExactSolution;

    system_->precondition(r_, product_);
    const double rho = dot(r_, product_);
    if (!std::isfinite(rho)) return Breakdown::NonFinite;
    if (rho <= 0) return Breakdown::IndefinitePreconditioner;
    const double beta = rho_ == 0 ? 0 : rho / rho_;
    combine(1, product_, beta, u_);
    rho_ = rho;

    system_->multiply(u_, product_, byproduct_);
    const double curvature = dot(u_, product_);
    if (!std::isfinite(curvature)) return Breakdown::NonFinite;
    if (curvature <= 0) return Breakdown::NonPositiveCurvature;

    const double alpha = rho / curvature;
    const double squaredNorm = addScaledAndSquare(-alpha, product_, r_);
    if (!std::isfinite(squaredNorm)) return Breakdown::NonFinite;
    addScaled(alpha, u_, solution_);
    addScaled(alpha, byproduct_, carried_);
    residual_ = std::sqrt(squaredNorm) / initialNorm_;
    // Never zero, even where it underflows.
    lastFall_ = std::max(alpha * rho / 2, std::numeric_limits<double>::min());
    fall_ += lastFall_;
    previousAlpha_ = std::exchange(alpha_, alpha);
    beta_ = beta;
    return std::nullopt;
}

LanczosColumn ConjugateGradient::lanczos() const {
    if (beta_ == 0) return {1 / alpha_, 0};
    return {1 / alpha_ + beta_ / previousAlpha_, std::sqrt(beta_) / previousAlpha_};
}

}  // namespace ipmscope
