#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ipmscope {

/// UTF-8 text as LaTeX that pdflatex sets without packages. A character that it has no sign for becomes its code.
std::string latexText(std::string_view text);

/// A tabular whose first row is headings and whose first two columns are text, with the notes below it.
std::string latexTable(std::vector<std::vector<std::string>> table, const std::vector<std::string>& notes);

}  // namespace ipmscope
