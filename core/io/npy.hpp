#pragma once

#include <string_view>

#include "core/io/binary_numbers.hpp"
#include "core/io/dataset.hpp"

namespace ipmscope {

/// NumPy's format: any real type, either byte order, C or Fortran order.
Array parseNpy(std::string_view bytes);

/// A stack in an NPY file, of which only the planes that are asked for are read.
class NpyStack {
public:
    /// Absent unless it is a plain file with an array of real numbers that has so many axes.
    static std::optional<NpyStack> open(const std::string& path, std::size_t axes = 3);

    const std::vector<std::size_t>& shape() const { return shape_; }
    Array planes(std::size_t axis, std::size_t first, std::size_t count) const;

private:
    std::string path_;
    std::vector<std::size_t> shape_;
    NumberType type_;
    bool isFortran_ = false;
    std::size_t dataStart_ = 0;
};

/// Why an NPY file gives no real numbers, if that is so.
std::optional<Unreadable> unreadableNpy(std::string_view bytes);

/// The text in an NPY file of one ASCII string.
std::string parseNpyText(std::string_view bytes);

/// As float64.
std::string encodeNpy(const Array& array);

}  // namespace ipmscope
