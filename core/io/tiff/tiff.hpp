#pragma once

#include <memory>

#include "core/io/dataset.hpp"

namespace ipmscope {

/// One image or a stack of them, with their true values: 8 to 64 bits, signed, unsigned or float, in strips or
/// tiles. Colours are averaged, and thumbnails left out. Every failure is an InputError.
class TiffFile {
public:
    explicit TiffFile(const std::string& path);
    ~TiffFile();
    TiffFile(const TiffFile&) = delete;
    TiffFile& operator=(const TiffFile&) = delete;

    /// Rows and columns, with the pages before them if there are several.
    std::vector<std::size_t> shape() const;
    const std::vector<std::string>& notices() const;

    Array read() const;
    /// The same row of every page.
    Array readSlice(std::size_t row) const;

private:
    class Stack;
    std::unique_ptr<Stack> stack_;
};

/// 32-bit float pages, one for each matrix.
std::string encodeTiff(const std::vector<Array>& pages);

}  // namespace ipmscope
