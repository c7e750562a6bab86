#pragma once

#include <cstddef>
#include <cstdint>

namespace ipmscope {

/// One entry of a sparse matrix.
struct Triplet {
    Triplet() = default;
    Triplet(std::size_t rowIndex, std::size_t columnIndex, double entry)
        : row(static_cast<std::uint32_t>(rowIndex)),
          column(static_cast<std::uint32_t>(columnIndex)),
          value(entry) {}

    std::uint32_t row = 0;
    std::uint32_t column = 0;
    double value = 0;

    bool operator==(const Triplet&) const = default;
};

}  // namespace ipmscope
