#pragma once

#include "core/study/runs/run.hpp"

/// Where a rule would have stopped the solves of another solver's trace.
namespace ipmscope {

/// A row for each solve, numbered as in the file.
std::string stopsCsv(const Run& run);
/// The same for reading.
std::string stopsText(const Run& run);
std::string stopsJson(const Run& run);

}  // namespace ipmscope
