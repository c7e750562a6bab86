#pragma once

#include "core/problems/family.hpp"

namespace ipmscope {

/// Sparse recovery by ℓ1 regularisation: the paper's second problem.
Family sensingFamily();

}  // namespace ipmscope
