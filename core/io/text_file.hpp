#pragma once

#include <string>
#include <string_view>

namespace ipmscope {

/// Text as people save it, as UTF-8 with "\n" line ends. Takes UTF-8, UTF-16 and UTF-32, with or without a
/// byte-order mark; anything else is read as Windows-1252. No-break spaces become spaces.
std::string decodeText(std::string bytes);

std::string readText(const std::string& path);

/// Calls `take(line, number)` for each line, numbered from 1.
template <class Take>
void forEachLine(std::string_view text, const Take& take) {
    for (std::size_t number = 1; !text.empty(); ++number) {
        const std::size_t end = text.find('\n');
        take(text.substr(0, end), number);
        text.remove_prefix(end == std::string_view::npos ? text.size() : end + 1);
    }
}

}  // namespace ipmscope
