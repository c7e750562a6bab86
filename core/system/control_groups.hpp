#pragma once

#include <optional>
#include <string>

/// The files in which Linux tells of memory. Elsewhere they are simply missing.
namespace ipmscope::os {

/// The whole number that follows `key` at the start of a line.
std::optional<double> figureIn(const std::string& path, const std::string& key);

/// What the control groups of this process, of version 1 or 2, still allow it; infinite without a limit. The
/// system's files are looked for below `root`.
double memoryLeftInControlGroups(const std::string& root = {});

}  // namespace ipmscope::os
