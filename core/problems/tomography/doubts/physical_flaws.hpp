#pragma once

#include "core/problems/tomography/doubts/doubts.hpp"
#include "core/problems/tomography/scan/extent.hpp"

/// Doubts about what the beam, the detector and the stage have done to a scan. None is raised whose remedy is in
/// force.
namespace ipmscope {

std::optional<Doubt> shadedEdgesIn(const ScanAsRead& scan);
std::optional<Doubt> zingersIn(const ScanAsRead& scan);
bool hasStarvedRays(const ScanAsRead& scan);
std::optional<Doubt> starvedRaysIn(const ScanAsRead& scan);
/// Only for a scan without other flaws, most of which also shade its image.
std::optional<Doubt> hardeningIn(const ScanAsRead& scan);

std::optional<Doubt> axesApartIn(const ScanAsRead& scan);

struct Jitter {
    Doubt doubt;
    /// The rough misfit of the aligned views.
    double misfit;
};

std::optional<Jitter> jitterIn(const ScanAsRead& scan, const DetectorEnds& ends);

}  // namespace ipmscope
