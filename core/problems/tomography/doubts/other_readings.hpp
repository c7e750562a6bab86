#pragma once

#include "core/problems/tomography/doubts/doubts.hpp"

namespace ipmscope {

/// A doubt if another layout, span, direction, axis or beam leaves far less than the rough `misfit` of the scan.
/// It must also leave less than `toBeat`, which is what some mend of this reading leaves.
std::optional<Doubt> betterReading(const ScanAsRead& scan, double misfit, double toBeat = infinity);

}  // namespace ipmscope
