#pragma once

#include "core/problems/tomography/tomography_data.hpp"

/// Whether the attenuations suit the data, and the image explains them.
namespace ipmscope {

/// A doubt if the rays need a negative amount of a material, and would not with the attenuations in another order.
std::optional<Doubt> doubtAboutEnergies(const TomographyData& data);

struct SolvedImage {
    ConstSpan x;
    /// Rx, material by material.
    ConstSpan projected;
    double misfit;
    /// Whether two materials have the paper's separation, and the cap x₁ + x₂ ≤ 1.
    bool isOfPaper;
    bool isCapped;
    /// With either, the materials by filtered back-projection, which takes nothing from them.
    ConstSpan backProjected;
};

/// A notice of a material that the paper's penalty has shrunk, and doubts about the unit and a large misfit.
Remarks remarksOnImage(const TomographyData& data, const SolvedImage& image);

}  // namespace ipmscope
