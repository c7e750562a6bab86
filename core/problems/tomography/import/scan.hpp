#pragma once

#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {

/// Turns an imported scan into log data with their geometry, and adds to `options` what the files said and what was
/// worked out, such as the axis. It warns of what looks wrong, but never guesses.
TomographyData prepareScan(Options& options, const Dataset& scan);

}  // namespace ipmscope
