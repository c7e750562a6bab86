#pragma once

#include <stop_token>

#include "core/linalg/operator.hpp"

namespace ipmscope {

/// The simultaneous iterative reconstruction technique from x = 0, with negative pixels set to zero after each
/// step. Rays whose `isMeasured` is 0 have no say. Throws Cancelled when asked to stop.
Vector sirt(const LinearOperator& R, ConstSpan w, ConstSpan isMeasured, int iterations,
            const std::stop_token& stop);

}  // namespace ipmscope
