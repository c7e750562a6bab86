#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ipmscope {

/// A line of TeX's mathematics as HTML that needs only <i>, <sub> and <sup>, since Qt's text knows no MathML.
/// Fractions are written with a slash. Throws InputError for a command that it does not know.
std::string texAsHtml(std::string_view formula);

/// The same with its fractions and matrices stacked, as nested tables; absent if it has none. Their cells have the
/// classes "above" for a numerator, "entry", and "opening" and "closing" for a matrix's brackets.
std::optional<std::string> texAsTables(std::string_view formula);

}  // namespace ipmscope
