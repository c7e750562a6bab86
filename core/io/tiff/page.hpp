#pragma once

#include <tiffio.h>

#include <memory>
#include <span>
#include <string>

#include "core/io/binary_numbers.hpp"

namespace ipmscope::tiff {

using Handle = std::unique_ptr<TIFF, void (*)(TIFF*)>;

/// Null for a damaged file. libtiff prints nothing about this file.
Handle open(const std::string& path, const char* mode);

template <class Number>
std::size_t tagOf(TIFF* file, ttag_t tag) {
    Number value = 0;
    TIFFGetFieldDefaulted(file, tag, &value);
    return value;
}

/// How the page at which a file stands is stored.
struct Page {
    /// Throws an InputError if it does not hold grey values or colours. ImageJ's palettes only tint grey values.
    Page(TIFF* file, bool byImageJ);

    /// Fills `out` with whole rows from `firstRow` on, unpacking only the strips or tiles that they lie in.
    void readRows(TIFF* file, std::size_t firstRow, std::span<double> out) const;

    std::size_t height;
    std::size_t width;
    std::size_t samples;
    /// How many of the samples are averaged; the others are transparency.
    std::size_t colours = 1;
    bool planar;
    NumberType type;
};

}  // namespace ipmscope::tiff
