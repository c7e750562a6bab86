#pragma once

#include <array>
#include "core/ipm/problem.hpp"
#include "core/problems/tomography/attenuation.hpp"

namespace ipmscope {

/// What Q would be if every direction were seen: CᵀC ⊗ K + the penalty, where K blurs with a gain of 1/frequency.
struct IdealScan {
    std::size_t level;
    Attenuation gram;
    /// The mean of RᵀR's diagonal, and its gain on a flat image.
    double nu;
    double flatGain;
    double rho;
    double eta;
    /// The weight of ½‖Gx‖², for each material.
    std::array<double, 2> gradient;
    /// That of (Gx₁)ᵀGx₂.
    double mixedGradient;
};

/// Inverts that Q in the cosine basis on the pixels that the barrier leaves free, and the diagonal on those that it
/// holds: S·Q⁻¹·S + D/(q + D)², where q is Q's diagonal and S = q/(q + D).
std::unique_ptr<Preconditioner> makeFourierPreconditioner(const IdealScan& scan);

}  // namespace ipmscope
