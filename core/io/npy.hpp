#pragma once

#include <string_view>

#include "core/io/stacks/raw_stack.hpp"

namespace ipmscope {

/// NumPy's format: any real type, either byte order, C or Fortran order.
Array parseNpy(std::string_view bytes);

/// Absent unless it is a plain file with an array of real numbers that has so many axes.
std::optional<RawStack> openNpyStack(const std::string& path, std::size_t axes = 3);

/// Why an NPY file gives no real numbers, if that is so.
std::optional<Unreadable> unreadableNpy(std::string_view bytes);

/// The text in an NPY file of one ASCII string.
std::string parseNpyText(std::string_view bytes);

/// As float64.
std::string encodeNpy(const Array& array);

}  // namespace ipmscope
