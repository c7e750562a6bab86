#pragma once

#include "core/problems/family.hpp"

namespace ipmscope {

/// Simulated scans of phantoms: the paper's first problem.
Family simulatedTomographyFamily();

}  // namespace ipmscope
