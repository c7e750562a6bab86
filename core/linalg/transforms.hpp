#pragma once

#include "core/linalg/operator.hpp"

namespace ipmscope {

/// The orthonormal inverse DCT-II: coefficients in, samples out.
OperatorPtr cosineSynthesis(std::size_t size);

/// The orthonormal DCT-II along both axes of a square grid: samples in, coefficients out.
OperatorPtr cosineTransform(std::size_t side);

/// The orthonormal DST-I along both axes of a square grid. It is its own inverse.
OperatorPtr sineTransform(std::size_t side);

/// Cyclic convolution of a rows × columns grid with a kernel of the same shape, whose origin is its first entry.
OperatorPtr cyclicConvolution(std::size_t rows, std::size_t columns, ConstSpan kernel);

/// The same on one row, given the real spectrum of an even kernel at frequencies 0 to size/2.
OperatorPtr evenFilter(std::size_t size, ConstSpan spectrum);

}  // namespace ipmscope
