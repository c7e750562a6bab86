#pragma once

#include <cstddef>

namespace ipmscope {

/// Some rows of a matrix that is stored column after column.
struct BlockView {
    /// `multiplyBlocks` takes rows and columns in groups of at most these sizes.
    static constexpr std::size_t rowsAtOnce = 8;
    static constexpr std::size_t columnsAtOnce = 4;

    const double* entries;
    std::size_t rows;
    std::size_t columns;
    std::size_t stride;

    std::size_t paddedRows() const { return (rows + rowsAtOnce - 1) / rowsAtOnce * rowsAtOnce; }
};

/// product = A·W, with a stride of A's padded rows; so far is A read, too. W has `groups` groups of columns, and
/// each group is stored row after row.
void multiplyBlocks(const BlockView& A, const double* W, std::size_t groups, double* product);

}  // namespace ipmscope
