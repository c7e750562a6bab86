#pragma once

#include <string_view>

namespace ipmscope::table {

// What a column's heading says of it.

/// Such as "index" or pandas' "Unnamed: 0".
bool namesIndex(std::string_view heading);

/// Such as "no." or "view", which could also name a quantity.
bool mayNameIndex(std::string_view heading);

bool namesAngle(std::string_view heading);

/// "deg" or "rad"; empty if the heading names neither.
std::string_view unitNamedBy(std::string_view heading);

/// Whether two headings differ only in their numbers, as "V1" and "V2" do.
bool areAlike(std::string_view first, std::string_view second);

}  // namespace ipmscope::table
