#pragma once

#include <memory>
#include <string_view>

#include "core/io/dataset.hpp"

namespace ipmscope {

class PngDecoder;

/// A PNG file as `parsePicture` describes it.
Array parsePng(std::string_view bytes);

/// A PNG file as a detector's frame, with its stored values: up to 255, or up to 65535. Colours are averaged, and
/// transparency and gamma are ignored. Every failure is an InputError.
class PngFrame {
public:
    /// Of labels, a coloured palette gives its indices, and any other colour is an error.
    enum class Use { Frame, Labels };

    explicit PngFrame(const std::string& path, Use use = Use::Frame);
    ~PngFrame();
    PngFrame(const PngFrame&) = delete;
    PngFrame& operator=(const PngFrame&) = delete;

    static bool isOne(const std::string& path);

    /// Rows and columns.
    std::vector<std::size_t> shape() const;
    /// 8 or 16.
    int bits() const;
    /// So many rows, or with `axis` 2 columns, from `first` on. It unpacks no further than the last of these rows,
    /// and can be called only once.
    std::vector<double> read(std::size_t axis, std::size_t first, std::size_t count);

private:
    std::unique_ptr<PngDecoder> decoder_;
    Use use_;
};

}  // namespace ipmscope
