#pragma once

#include <functional>
#include <memory>

#include "core/io/dataset.hpp"

namespace ipmscope {

struct PixelScale {
    /// Zero if it is not known.
    double size = 0;
    std::string unit{};
    /// Zero unless the pages are a volume's slices.
    double sliceSpacing = 0;
    /// The number in the scan of a volume's first slice.
    std::size_t firstSlice = 0;

    /// Zero for what can be none.
    static std::size_t sliceNumber(double stored) {
        return stored > 0 && stored < 1e9 ? static_cast<std::size_t>(stored) : 0;
    }
};

/// One image or a stack of them, with their true values: 8 to 64 bits, signed, unsigned or float, in strips or
/// tiles. Colours are averaged, and thumbnails left out. Every failure is an InputError.
class TiffFile {
public:
    /// Whether an ImageJ stack may have channels, whose pages then alternate.
    enum class Channels { Refused, Apart };

    explicit TiffFile(const std::string& path, Channels channels = Channels::Refused);
    ~TiffFile();
    TiffFile(const TiffFile&) = delete;
    TiffFile& operator=(const TiffFile&) = delete;

    /// Rows and columns, with the pages before them if there are several.
    std::vector<std::size_t> shape() const;
    const std::vector<std::string>& notices() const;
    std::size_t channels() const;
    PixelScale scale() const;
    /// Whether `writeTiff` has marked it as a volume.
    bool isOwnVolume() const;

    Array read() const;
    /// Some pages, or the same rows or columns of every page, as a three-dimensional array.
    Array readPlanes(std::size_t axis, std::size_t first, std::size_t count) const;

private:
    class Stack;
    std::unique_ptr<Stack> stack_;
};

/// 32-bit float pages, one for each matrix.
std::string encodeTiff(const std::vector<Array>& pages, const PixelScale& scale = {});
/// The same straight into a file, a page at a time. Past 4 GB it is a BigTIFF.
void writeTiff(const std::string& path, std::size_t pages, const std::function<Array(std::size_t)>& pageAt,
               const PixelScale& scale, std::size_t channels);

}  // namespace ipmscope
