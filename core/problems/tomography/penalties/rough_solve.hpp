#pragma once

#include "core/ipm/solver.hpp"

namespace ipmscope {

/// The quickest way to a tomography problem's image, to within the share `imageTol` of it. Throws Cancelled.
Result solveRoughly(const Problem& problem, double imageTol, bool inSingle, const std::stop_token& stop);

}  // namespace ipmscope
