#pragma once

#include "core/problems/family.hpp"

namespace ipmscope {

/// Optimal control of Poisson's equation: the paper's third problem.
Family pdeFamily();

}  // namespace ipmscope
