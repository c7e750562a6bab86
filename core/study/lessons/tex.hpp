#pragma once

#include <string>
#include <string_view>

namespace ipmscope {

/// A line of TeX's mathematics as HTML that needs only <i>, <sub> and <sup>, since Qt's text knows no MathML.
/// Fractions are written with a slash. Throws InputError for a command that it does not know.
std::string texAsHtml(std::string_view formula);

}  // namespace ipmscope
