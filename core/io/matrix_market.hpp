#pragma once

#include <string_view>

#include "core/io/dataset.hpp"

namespace ipmscope {

/// Matrix Market, from decoded text: coordinate or array; real, integer or pattern; general, symmetric or skew.
SparseArray parseMatrixMarket(std::string_view text);

}  // namespace ipmscope
