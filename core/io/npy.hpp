#pragma once

#include <string_view>

#include "core/io/dataset.hpp"

namespace ipmscope {

/// NumPy's format: any real type, either byte order, C or Fortran order.
Array parseNpy(std::string_view bytes);

/// As float64.
std::string encodeNpy(const Array& array);

}  // namespace ipmscope
