#pragma once

#include "core/problems/tomography/scan/scan_options.hpp"

namespace ipmscope {

/// Adds the notices and doubts that follow from the stack that a sinogram was cut from, and puts the lean that was
/// found into `options`. Such a doubt takes the place of those that it explains. Throws InputError.
void remarkOnFrames(ScanOptions& options, const Dataset& scan, const Geometry& geometry, Description& description);

}  // namespace ipmscope
