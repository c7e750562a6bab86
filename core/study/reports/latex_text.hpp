#pragma once

#include <string>
#include <string_view>

namespace ipmscope {

/// UTF-8 text as LaTeX that pdflatex sets without packages. A character that it has no sign for becomes its code.
std::string latexText(std::string_view text);

}  // namespace ipmscope
