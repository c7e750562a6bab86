#pragma once

#include "core/io/dataset.hpp"
#include "core/problems/presentation.hpp"

namespace ipmscope {

/// Whether the angles come from a list, and not from --angle-range. Throws InputError if from both or neither.
bool usesAngleList(const Options& options, const Dataset& scan);

/// In radians, one for each of `count` views. Sets "angle-unit" to the unit that they were read in.
Vector settleAngles(Options& options, const Dataset& scan, std::size_t count, Description& description);

}  // namespace ipmscope
