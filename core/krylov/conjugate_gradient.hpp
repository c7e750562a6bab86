#pragma once

#include "core/krylov/krylov.hpp"

namespace ipmscope {

/// Preconditioned CG, for positive definite systems. Its residual is the 2-norm.
class ConjugateGradient final : public KrylovMethod {
public:
    std::optional<Breakdown> start(KrylovSystem& system, ConstSpan f, Span solution, Span carried) override;
    std::optional<Breakdown> step() override;
    double residual() const override { return residual_; }
    std::optional<double> shareOfFall() const override { return lastFall_ / fall_; }
    std::optional<double> lastFall() const override { return lastFall_; }
    double rhsNorm() const override { return initialNorm_; }
    LanczosColumn lanczos() const override;

private:
    KrylovSystem* system_ = nullptr;
    Span solution_;
    Span carried_;
    Vector r_;
    Vector u_;        ///< the search direction
    Vector product_;  ///< P⁻¹r, then Ku
    Vector byproduct_;
    double rho_ = 0;  ///< rᵀP⁻¹r; zero before the first step
    double initialNorm_ = 0;
    double residual_ = 1;
    double lastFall_ = 0;
    double fall_ = 0;
    /// The last step's length and the one before it, and the share of the earlier direction that it kept.
    double alpha_ = 0;
    double previousAlpha_ = 0;
    double beta_ = 0;
};

}  // namespace ipmscope
