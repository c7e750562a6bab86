#pragma once

#include "core/problems/tomography/projector/geometry.hpp"

/// A beam of many energies loses its soft ones first, so thick parts read too little: the middle of an object is
/// darker than its rim, and its holes are filled with haze.
namespace ipmscope {

/// w + a·w² for each positive w.
Vector withoutHardening(ConstSpan sinogram, double a);

struct HardeningEstimate {
    enum class Basis {
        /// The commonest material is to be flat in a coarse image.
        FlatMaterial,
        /// Every view is to have the same total.
        EqualTotals,
        /// Within a round outline, the longest rays are to read in proportion to their chords.
        RoundOutline,
    };

    Basis basis = Basis::FlatMaterial;
    double a = 0;
    /// The relative spread of what is to be alike, as measured and with `a`.
    double before = 0;
    double after = 0;
    /// The share that `a` adds to a usual reading.
    double gain = 0;
    /// Whether the scan shows hardening so plainly that nothing else is likely to have caused it.
    bool isPlain = false;
};

/// Absent if the scan cannot tell, as when the object is wider than the detector.
std::optional<HardeningEstimate> estimateHardening(ConstSpan sinogram, const Geometry& geometry);

}  // namespace ipmscope
