#pragma once

#include "core/problems/tomography/scan/scan_options.hpp"

namespace ipmscope {

/// Whether the angles come from a list, and not from --angle-range. Throws InputError if from both or neither.
bool usesAngleList(const ScanOptions& options, const Dataset& scan);

/// In radians, one for each of `count` views. Sets `angleUnit` to the unit that they were read in.
Vector settleAngles(ScanOptions& options, const Dataset& scan, std::size_t count, Description& description);

}  // namespace ipmscope
