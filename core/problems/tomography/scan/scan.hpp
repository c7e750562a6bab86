#pragma once

#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {

/// Turns an imported scan into log data with their geometry, and adds to `options` what the files said and what was
/// worked out, such as the axis. What it decides gets a notice, and what looks wrong a doubt.
TomographyData prepareScan(Options& options, const Dataset& scan);

/// The same for a slice of a volume with this `contrast`, whose geometry has been examined already.
TomographyData prepareSlice(Options& options, const Dataset& scan, double contrast);

}  // namespace ipmscope
