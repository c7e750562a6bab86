#pragma once

#include <map>

#include "core/io/zip/archive.hpp"

namespace ipmscope {

/// Whether the archive is a spreadsheet of any kind.
bool isWorkbook(const ZipArchive& archive);

struct Sheet {
    /// With semicolons, and a line for each row.
    std::string text;
    /// Why it cannot be used, and what the user should know of it. Each may be empty.
    std::string fault;
    std::string notice;
};

/// Each sheet of an XLSX workbook that has numbers, by its name. Other kinds of workbook are refused by name.
std::map<std::string, Sheet> sheetsOf(ZipArchive& archive);

}  // namespace ipmscope
