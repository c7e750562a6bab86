#pragma once

#include <string_view>

#include "core/io/models/model.hpp"

namespace ipmscope {

/// MPS or QPS, free or fixed, from decoded text. An error gives the line and the cause.
Model parseMps(std::string_view text);

}  // namespace ipmscope
