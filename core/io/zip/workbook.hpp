#pragma once

#include <map>

#include "core/io/zip/archive.hpp"

namespace ipmscope {

/// Whether the archive is a spreadsheet of any kind.
bool isWorkbook(const ZipArchive& archive);

/// Each sheet of an XLSX workbook that has numbers, by its name, as text with semicolons and a line for each
/// row. Other kinds of workbook are refused by name.
std::map<std::string, std::string> sheetsAsText(ZipArchive& archive);

}  // namespace ipmscope
