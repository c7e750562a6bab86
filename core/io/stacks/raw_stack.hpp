#pragma once

#include "core/io/binary_numbers.hpp"
#include "core/io/dataset.hpp"

namespace ipmscope {

/// An array that lies plainly in a file, of which only the planes that are asked for are read.
struct RawStack {
    /// Throws an InputError if a file of this size is too small for it.
    void requireFit(double fileSize) const;
    Array planes(std::size_t axis, std::size_t first, std::size_t count) const;

    std::string path;
    std::vector<std::size_t> shape;
    NumberType type;
    std::size_t dataStart = 0;
    /// Whether the first index runs fastest.
    bool isFortran = false;
};

}  // namespace ipmscope
