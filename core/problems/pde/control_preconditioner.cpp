#include "core/problems/pde/control_preconditioner.hpp"

#include <cmath>

#include "core/linalg/parallel.hpp"
#include "core/linalg/transforms.hpp"

namespace ipmscope {

ControlPreconditioner::ControlPreconditioner(const Q1Grid& grid, double beta, int chebyshevSteps,
                                             bool followsBarrier)
    : grid_(grid),
      beta_(beta),
      chebyshevSteps_(chebyshevSteps),
      followsBarrier_(followsBarrier),
      sine_(sineTransform(grid.side())),
      work_(grid.nodes()),
      change_(grid.nodes()) {
    setSchur(1 / std::sqrt(beta));
}

void ControlPreconditioner::update(ConstSpan D, double /*mu*/, double /*tuning*/) {
    D_ = D;
    if (!followsBarrier_) return;
    double sum = 0;
    for (const double barrier : D.last(grid_.nodes()))
        sum += 1 / std::sqrt(beta_ + barrier / (grid_.h() * grid_.h()));
    // One mean shift: Cholesky factors with Θ node by node are slower, and save no iterations.
    setSchur(sum / static_cast<double>(grid_.nodes()));
}

void ControlPreconditioner::setSchur(double shift) {
    inverseSchur_ = grid_.eigenvalues(0, 1);
    const Vector factor = grid_.eigenvalues(1, shift);
    for (std::size_t k = 0; k < factor.size(); ++k) inverseSchur_[k] /= factor[k] * factor[k];
}

void ControlPreconditioner::applyToPrimal(ConstSpan r, Span z) const {
    const std::size_t n = grid_.nodes();
    solveMass(1, D_.first(n), r.first(n), z.first(n));
    solveMass(beta_, D_.last(n), r.last(n), z.last(n));
}

void ControlPreconditioner::solveMass(double weight, ConstSpan D, ConstSpan r, Span z) const {
    // Scaled by its diagonal, a Q1 mass matrix has its eigenvalues in [1/4, 9/4] (Wathen, 1987); adding D keeps
    // them there.
    constexpr double centre = 1.25;
    constexpr double radius = 1;
    const double diagonal = weight * grid_.massDiagonal();
    const Span change = change_;
    const Span Mz = work_;
    forEachIndex(r.size(), [=, first = chebyshevSteps_ > 1 ? 1 / centre : 1](std::size_t i) {
        z[i] = change[i] = first * r[i] / (diagonal + D[i]);
    });
    double rho = radius / centre;
    for (int step = 1; step < chebyshevSteps_; ++step) {
        const double next = 1 / (2 * centre / radius - rho);
        grid_.apply(0, weight, z, 0, Mz);
        forEachIndex(r.size(), [=](std::size_t i) {
            change[i] =
                next * rho * change[i] + 2 * next / radius * (r[i] - Mz[i] - D[i] * z[i]) / (diagonal + D[i]);
            z[i] += change[i];
        });
        rho = next;
    }
}

void ControlPreconditioner::applyToSchur(ConstSpan r, Span z) const {
    sine_->apply(r, work_);
    forEachIndex(work_.size(), [&](std::size_t k) { work_[k] *= inverseSchur_[k]; });
    sine_->apply(work_, z);
}

}  // namespace ipmscope
