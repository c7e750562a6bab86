#pragma once

#include <string_view>

#include "core/io/dataset.hpp"

namespace ipmscope {

/// A BMP file without compression, of any depth, as `parsePicture` describes it.
Array parseBitmap(std::string_view bytes);

}  // namespace ipmscope
