#pragma once

#include <string_view>

#include "core/io/dataset.hpp"

namespace ipmscope {

/// A PNG or BMP picture as grey values from 0 to 1. What is transparent is black.
Array parsePicture(std::string_view bytes);

}  // namespace ipmscope
