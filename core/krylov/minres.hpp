#pragma once

#include "core/krylov/krylov.hpp"

namespace ipmscope {

/// Paige and Saunders' MINRES, for symmetric indefinite systems. Its residual is the P⁻¹ norm.
class Minres final : public KrylovMethod {
public:
    std::optional<Breakdown> start(KrylovSystem& system, ConstSpan f, Span solution, Span carried) override;
    std::optional<Breakdown> step() override;
    double residual() const override { return initialBeta_ == 0 ? 0 : phiBar_ / initialBeta_; }
    double rhsNorm() const override { return initialBeta_; }
    LanczosColumn lanczos() const override { return lanczos_; }

private:
    /// The three-term recurrence for the search directions, or for their images under a linear map.
    struct Directions {
        void reset(std::size_t size);
        /// w = (v − ε·older − δ·newer)/γ, and total += φ·w.
        void advance(ConstSpan v, double epsilon, double delta, double gamma, double phi, Span total);

        Vector older;
        Vector newer;
    };

    /// Sets ψ = P⁻¹r₂ and β to the length of r₂.
    std::optional<Breakdown> measureLanczosVector();

    KrylovSystem* system_ = nullptr;
    Span solution_;
    Span carried_;
    Vector r1_;
    Vector r2_;
    Vector psi_;
    Vector v_;
    Vector byproduct_;
    Directions directions_;
    Directions carriedDirections_;
    double initialBeta_ = 0;
    double previousBeta_ = 0;  ///< zero before the first step
    double beta_ = 0;
    double cosine_ = -1;
    double sine_ = 0;
    double deltaBar_ = 0;
    double epsilon_ = 0;
    double phiBar_ = 0;
    LanczosColumn lanczos_;
};

}  // namespace ipmscope
