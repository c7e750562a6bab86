#pragma once

#include <functional>
#include <span>

#include "core/io/dataset.hpp"

namespace ipmscope {

/// A matrix without entries, after checking its sides, which come from a file, against the limits.
SparseArray emptySparse(double rows, double columns);

/// Adds an entry whose place, counted from 0, comes from a file. Throws an InputError if it lies outside.
void addCheckedEntry(SparseArray& matrix, double row, double column, double value);

/// Calls `take(line, k)` for each entry k of a compressed matrix, whose rows or columns begin at `starts`. Throws
/// an InputError if they do not fit the `stored` entries.
void forEachCompressedEntry(std::span<const double> starts, std::size_t stored,
                            const std::function<void(double line, std::size_t k)>& take);

/// From MATLAB's three lists.
void addCompressedColumns(SparseArray& matrix, std::span<const double> starts, std::span<const double> rows,
                          std::span<const double> values);

}  // namespace ipmscope
