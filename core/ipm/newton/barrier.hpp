#pragma once

#include "core/ipm/direction.hpp"

namespace ipmscope {

/// The D of Newton's equations at the trial's point: s/t for each bound, and the primal regularisation.
void setBarrierDiagonal(const Trial& trial, double tightening, Vector& D);

}  // namespace ipmscope
