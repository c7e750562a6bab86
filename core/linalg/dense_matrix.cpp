#include "core/linalg/dense_matrix.hpp"

#include <fmt/format.h>

#include "core/linalg/kernels.hpp"
#include "core/linalg/parallel.hpp"
#include "core/support/error.hpp"

namespace ipmscope {

DenseMatrix::DenseMatrix(std::size_t rows, std::size_t columns, Vector values)
    : rows_(rows), columns_(columns), values_(std::move(values)) {
    if (values_.size() != rows * columns)
        throw InputError(
            fmt::format("values has {} entries, but the matrix is {} × {}", values_.size(), rows, columns),
            "values");
}

void DenseMatrix::apply(ConstSpan x, Span y) const {
    const auto multiplyRow = [&](std::size_t i) {
        y[i] = kernels::dot(&values_[i * columns_], x.data(), columns_);
    };
    forTasks(rows_, multiplyRow, worthSharing());
}

void DenseMatrix::applyAdjoint(ConstSpan y, Span x) const {
    // Threads take strips of columns, so that each sum keeps its order.
    constexpr std::size_t stripWidth = 1024;
    const auto multiplyStrip = [&](std::size_t strip) {
        const std::size_t first = strip * stripWidth;
        const Span part = x.subspan(first, std::min(stripWidth, columns_ - first));
        std::ranges::fill(part, 0.0);
        for (std::size_t i = 0; i < rows_; ++i) {
            kernels::combine(y[i], &values_[i * columns_ + first], 1, part.data(), part.size());
        }
    };
    forTasks((columns_ + stripWidth - 1) / stripWidth, multiplyStrip, worthSharing());
}

}  // namespace ipmscope
