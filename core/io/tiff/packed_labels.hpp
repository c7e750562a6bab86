#pragma once

#include <optional>
#include <string>

#include "core/io/dataset.hpp"

namespace ipmscope {

/// The stored numbers of a TIFF page with a palette, or with fewer than eight bits, as masks are often saved.
/// Absent for any other grey file, which TiffFile reads. Throws InputError, also for one in colour.
std::optional<Array> readPackedTiffLabels(const std::string& path);

}  // namespace ipmscope
