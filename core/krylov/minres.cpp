#include "core/krylov/minres.hpp"

#include <cmath>
#include <utility>

#include "core/linalg/parallel.hpp"

namespace ipmscope {

void Minres::Directions::reset(std::size_t size) {
    older.assign(size, 0);
    newer.assign(size, 0);
}

void Minres::Directions::advance(ConstSpan v, double epsilon, double delta, double gamma, double phi, Span total) {
    forEachIndex(total.size(), [=, w = older.data(), last = newer.data(), factor = 1 / gamma](std::size_t i) {
        w[i] = (v[i] - epsilon * w[i] - delta * last[i]) * factor;
        total[i] += phi * w[i];
    });
    std::swap(older, newer);
}

std::optional<Breakdown> Minres::measureLanczosVector() {
    system_->precondition(r2_, psi_);
    const double squared = dot(r2_, psi_);
    if (!std::isfinite(squared)) return Breakdown::NonFinite;
    if (squared < 0 || (squared == 0 && norm(r2_) > 0)) return Breakdown::IndefinitePreconditioner;
    beta_ = std::sqrt(squared);
    return std::nullopt;
}

std::optional<Breakdown> Minres::start(KrylovSystem& system, ConstSpan f, Span solution, Span carried) {
    system_ = &system;
    solution_ = solution;
    carried_ = carried;
    r1_.assign(f.size(), 0);
    r2_.assign(f.begin(), f.end());
    psi_.resize(f.size());
    v_.resize(f.size());
    byproduct_.resize(carried.size());
    directions_.reset(f.size());
    carriedDirections_.reset(carried.size());
    cosine_ = -1;
    previousBeta_ = sine_ = deltaBar_ = epsilon_ = 0;
    initialBeta_ = phiBar_ = 1;

    if (const auto breakdown = measureLanczosVector()) return breakdown;
    initialBeta_ = phiBar_ = beta_;
    if (beta_ == 0) return Breakdown::ZeroRightHandSide;
    return std::nullopt;
}

std::optional<Breakdown> Minres::step() {
    if (beta_ == 0) return Breakdown::ExactSolution;

    // One step of the Lanczos process.
    std::swap(v_, psi_);
    scale(1 / beta_, v_);
    system_->multiply(v_, psi_, byproduct_);
    combine(1, psi_, previousBeta_ == 0 ? 0 : -beta_ / previousBeta_, r1_);
    const double alpha = dot(v_, r1_);
    addScaled(-alpha / beta_, r2_, r1_);
    std::swap(r1_, r2_);
    const bool isFirst = std::exchange(previousBeta_, beta_) == 0;
    if (const auto breakdown = measureLanczosVector()) return breakdown;
    lanczos_ = {alpha, isFirst ? 0 : previousBeta_, beta_};

    // The last rotation acts on the new column of the tridiagonal matrix; a new one clears its lowest entry.
    const double delta = cosine_ * deltaBar_ + sine_ * alpha;
    const double gammaBar = sine_ * deltaBar_ - cosine_ * alpha;
    const double gamma = std::hypot(gammaBar, beta_);
    if (!std::isfinite(1 / gamma)) return Breakdown::NonFinite;
    const double epsilon = std::exchange(epsilon_, sine_ * beta_);
    deltaBar_ = -cosine_ * beta_;
    cosine_ = gammaBar / gamma;
    sine_ = beta_ / gamma;
    const double phi = cosine_ * phiBar_;
    phiBar_ *= sine_;

    directions_.advance(v_, epsilon, delta, gamma, phi, solution_);
    carriedDirections_.advance(byproduct_, epsilon, delta, gamma, phi, carried_);
    return std::nullopt;
}

}  // namespace ipmscope
