#pragma once

#include <array>

#include "core/problems/tomography/data_term.hpp"
#include "core/problems/tomography/penalties/weight_choice.hpp"

namespace ipmscope {

struct DefaultWeights {
    /// λ; where each material has its own, that of the one whose sinogram is noisier.
    WeightGuess guess{};
    /// Each material's λ over that one.
    std::array<double, 2> shares{1, 1};
};

/// They follow the units of the data, of length and of attenuation.
DefaultWeights defaultWeights(const TomographyData& data, const Fit& fit, const Projection& projection,
                              bool isTotalVariation);

/// The data's `rayWeights`, with the error of square pixels added to each ray's variance. That error does not fall
/// with the counts, so without it the bright rays along an object's edge would outweigh all others.
Vector withPixelError(const TomographyData& data);

}  // namespace ipmscope
