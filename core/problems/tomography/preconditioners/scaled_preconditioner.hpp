#pragma once

#include "core/ipm/problem.hpp"

namespace ipmscope {

/// From a preconditioner for Q + D, one for K^½·Q·K^½ + D, where K is the diagonal matrix of `factors`. Weighted
/// rays change Q nearly so (Fessler and Booth, 1999).
std::unique_ptr<Preconditioner> withScaledDiagonal(std::unique_ptr<Preconditioner> unscaled, ConstSpan factors);

}  // namespace ipmscope
