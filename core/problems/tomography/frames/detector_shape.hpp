#pragma once

#include "core/problems/doubt.hpp"
#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// A doubt if a full turn in a fan beam is clearly more consistent with the other shape of detector, flat or arc.
/// The wrong one stretches the image along its radii, which the scan of a round object does not betray.
std::optional<Doubt> doubtOfDetectorShape(ConstSpan sinogram, const Geometry& geometry);

}  // namespace ipmscope
