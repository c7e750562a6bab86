#pragma once

#include "core/linalg/operator.hpp"

namespace ipmscope {

enum class Wavelet { Haar, Daubechies8 };

/// Orthonormal periodic wavelet synthesis, of a signal (one row) or an image. The coarsest coefficients come first.
/// Each side longer than 1 must be a multiple of 2^levels.
OperatorPtr waveletSynthesis(Wavelet wavelet, std::size_t rows, std::size_t columns, unsigned levels);

}  // namespace ipmscope
