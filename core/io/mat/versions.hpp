#pragma once

#include <string_view>

#include "core/io/dataset.hpp"

namespace ipmscope {

// The three formats that share the name MAT; `readMat` picks one.

/// Of versions 5 to 7.3.
constexpr std::size_t matHeaderSize = 128;
/// How deep structs within structs are read.
constexpr int mostMatDepth = 16;

/// Version 4 has no signature, but its first header can be checked.
bool beginsAsMat4(std::string_view bytes);
/// `bytes` are the file's.
Dataset readMat4(const std::string& path, std::string_view bytes);

/// Versions 5 to 7. matio will not do: it reads a damaged file without a word, and cannot pass over an object.
Dataset parseMat5(std::string_view bytes);

Dataset readMat73(const std::string& path);

/// Only keywords and numbers are wanted from strings, so anything past ASCII becomes '?'.
inline std::string matText(const std::vector<double>& codes) {
    std::string text;
    for (const double code : codes) text += code >= 0 && code < 128 ? static_cast<char>(code) : '?';
    return text;
}

}  // namespace ipmscope
