#pragma once

#include <optional>
#include <string_view>

namespace ipmscope {

/// The whole text as std::from_chars reads a double, in any locale. Absent also if it is out of range.
std::optional<double> parseDecimal(std::string_view text);

/// The same through strtod, for the standard libraries that lack that function, such as Apple's.
std::optional<double> parseDecimalByStrtod(std::string_view text);

}  // namespace ipmscope
