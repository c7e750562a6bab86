#pragma once

#include <string>
#include <string_view>

namespace ipmscope {

/// If the file is in a known format that we do not read, throws an InputError that names it and says what to export
/// in its place. `head` is its first 256 bytes.
void refuseForeignFormat(const std::string& path, std::string_view head);

}  // namespace ipmscope
