#pragma once

#include <optional>
#include <string>

#include "core/io/dataset.hpp"
#include "core/linalg/vector.hpp"

namespace ipmscope {

/// The detector's columns from `first` up to, but without, `end`.
struct Columns {
    std::size_t first = 0;
    std::size_t end = 0;

    /// From "A:B", where either may be left out, for a detector of so many bins. Throws InputError.
    static Columns parse(const std::string& text, std::size_t bins);
    std::string text() const;
    std::size_t count() const { return end - first; }
    /// Of each row of `bins` values.
    Vector of(ConstSpan rows, std::size_t bins) const;
    Array of(const Array& sinogram) const;
};

/// The columns of a log sinogram between ends that are shaded in every view, as by a collimator. Absent if neither
/// end is.
std::optional<Columns> litColumns(ConstSpan sinogram, std::size_t bins);

}  // namespace ipmscope
