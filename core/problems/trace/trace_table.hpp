#pragma once

#include <string_view>

#include "core/io/dataset.hpp"
#include "core/linalg/vector.hpp"

/// The table that another solver has written, with a row for each inner iteration.
namespace ipmscope {

/// Stands for an empty cell. NaN would make a dataset differ from itself.
constexpr double emptyCell = -infinity;

/// Whether the file begins with headings that have `outer` and `inner`.
bool isTraceFile(const std::string& path);

/// From decoded text. It has a list for `outer`, `solve`, `inner` and each other column that we know, under our
/// own name for it, and the text "notices". The rows are in order, and each solve counts from 1.
Dataset parseTrace(std::string_view text);

}  // namespace ipmscope
