#pragma once

#include <string_view>

#include "core/io/dataset.hpp"

namespace ipmscope {

/// A PNG or BMP picture as grey values from 0 to 1. What is transparent is black.
Array parsePicture(std::string_view bytes);

/// The luma of ITU-R BT.601, as a whole number on the channels' own scale.
double greyOf(double red, double green, double blue);

}  // namespace ipmscope
