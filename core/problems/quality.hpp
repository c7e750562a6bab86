#pragma once

#include "core/linalg/vector.hpp"

namespace ipmscope {

/// ‖x − truth‖ / ‖truth‖, or ‖x‖ where the truth is zero.
double relativeError(ConstSpan x, ConstSpan truth);

/// The mean structural similarity (Wang and others, 2004) of square images, over 7 × 7 windows.
double structuralSimilarity(ConstSpan image, ConstSpan truth, std::size_t level);

/// The image's mean over the truth's, inside the material: where the truth is half its maximum or more and equals
/// its four neighbours, or without such pixels, wherever it is that high. Zero where the truth is.
double meanInside(ConstSpan image, ConstSpan truth, std::size_t level);

/// The share of pixels that are wrong once the image is thresholded to as many pixels as the truth has above half
/// its maximum.
double misclassifiedShare(ConstSpan image, ConstSpan truth);

}  // namespace ipmscope
