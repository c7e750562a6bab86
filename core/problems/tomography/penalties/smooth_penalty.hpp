#pragma once

#include <array>

#include "core/linalg/vector.hpp"

namespace ipmscope {

/// ½ρ‖x‖² + η·x₁ᵀx₂ + ½ Σ λ_m‖Gx_m‖² + λ₁₂(Gx₁)ᵀGx₂ + costᵀx
struct SmoothPenalty {
    double rho = 0;
    double eta = 0;
    /// λ_m, and λ₁₂.
    std::array<double, 2> gradient{};
    double mixedGradient = 0;
    /// Empty, or for each pixel of each material.
    Vector cost{};

    /// The two parts of its Hessian's product with x: out = that of ρ and η, and out += that of λ.
    void applyToPixels(std::size_t level, ConstSpan x, Span out) const;
    void addDifferences(std::size_t level, ConstSpan x, Span out) const;
    /// Of its Hessian, away from the border.
    double diagonal(std::size_t material) const;
    /// The entry between a pixel's two materials.
    double mixed() const;
};

}  // namespace ipmscope
