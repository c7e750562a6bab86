#pragma once

#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {

/// Whether the remedy for a doubt of this kind helped, by the data with and without it, neither of them thinned.
/// The flaw itself must shrink, and a coarse image must not explain much less of the scan.
Remedy judgeRemedy(const Doubt& doubt, const TomographyData& before, const TomographyData& after);

}  // namespace ipmscope
