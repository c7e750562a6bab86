#pragma once

#include "core/linalg/vector.hpp"

/// A detector bin that reads too much or too little in every view draws a ring in the image.
namespace ipmscope {

/// What each bin of a log sinogram adds to all its readings. `axis` is the column of the rotation axis.
Vector ringOffsets(ConstSpan sinogram, std::size_t bins, double axis);
void removeRings(Span sinogram, std::size_t bins, double axis);

}  // namespace ipmscope
