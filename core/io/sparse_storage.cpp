#include "core/io/sparse_storage.hpp"

#include <algorithm>

#include "core/support/error.hpp"
#include "core/support/limits.hpp"

namespace ipmscope {
namespace {

void requireSoundSparse(bool holds) {
    if (!holds) throw InputError("a sparse matrix in the file is damaged");
}

}  // namespace

SparseArray emptySparse(double rows, double columns) {
    requireSoundSparse(rows >= 0 && columns >= 0);
    requireWithinFileLimit(8 * std::max(rows, columns), "one side of a sparse matrix");
    return {static_cast<std::size_t>(rows), static_cast<std::size_t>(columns), {}};
}

void addCheckedEntry(SparseArray& matrix, double row, double column, double value) {
    requireSoundSparse(row >= 0 && row < static_cast<double>(matrix.rows) && column >= 0 &&
                       column < static_cast<double>(matrix.columns));
    matrix.entries.emplace_back(static_cast<std::size_t>(row), static_cast<std::size_t>(column), value);
}

void forEachCompressedEntry(std::span<const double> starts, std::size_t stored,
                            const std::function<void(double line, std::size_t k)>& take) {
    for (std::size_t line = 0; line + 1 < starts.size(); ++line) {
        requireSoundSparse(starts[line] >= 0 && starts[line] <= starts[line + 1] &&
                           starts[line + 1] <= static_cast<double>(stored));
        for (auto k = static_cast<std::size_t>(starts[line]); k < static_cast<std::size_t>(starts[line + 1]); ++k)
            take(static_cast<double>(line), k);
    }
}

void addCompressedColumns(SparseArray& matrix, std::span<const double> starts, std::span<const double> rows,
                          std::span<const double> values) {
    forEachCompressedEntry(starts, std::min(rows.size(), values.size()), [&](double column, std::size_t k) {
        addCheckedEntry(matrix, rows[k], column, values[k]);
    });
}

}  // namespace ipmscope
