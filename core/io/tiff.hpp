#pragma once

#include "core/io/dataset.hpp"

namespace ipmscope {

/// The shape of a TIFF file: rows and columns, with the pages before them if there are several.
std::vector<std::size_t> tiffShape(const std::string& path);

/// One page, with its true values: 8 to 64 bits, signed, unsigned or float, in strips or tiles. Colours are
/// averaged.
Array readTiff(const std::string& path, std::size_t page = 0);

/// 32-bit float pages, one for each matrix.
std::string encodeTiff(const std::vector<Array>& pages);

}  // namespace ipmscope
