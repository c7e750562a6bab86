#pragma once

#include <functional>

#include "core/io/dataset.hpp"

namespace ipmscope {

/// A slice at a right angle to an axis that leans in the frames. It is a row of the frames after these have been
/// turned about their middle, so that all slices have their axis in one column.
class TurnedSlice {
public:
    /// `degrees` is positive where the axis lies at a higher column in a later row.
    TurnedSlice(double degrees, std::size_t slice, std::size_t rows, std::size_t bins);

    /// The rows of the frames that it crosses.
    std::size_t firstRow() const { return taps_.begin()->first; }
    std::size_t lastRow() const { return taps_.rbegin()->first; }

    /// Replaces the sinograms, flats and darks of `scan`. `rowAt` gives the imported scan of one row, and is asked
    /// for each once, in order. Above and below the frames the nearest row stands in; beside them, readings are
    /// missing.
    void fill(Dataset& scan, const std::function<const Dataset&(std::size_t)>& rowAt) const;

    /// What a pixel of a row gives to a bin of the slice.
    struct Tap {
        std::size_t column;
        std::size_t bin;
        double share;
    };

private:
    std::size_t bins_;
    std::map<std::size_t, std::vector<Tap>> taps_;
    std::vector<bool> isBeside_;
};

}  // namespace ipmscope
