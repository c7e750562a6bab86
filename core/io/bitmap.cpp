#include "core/io/bitmap.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "core/io/picture.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

constexpr std::size_t bitmapFileHeader = 14;

void requireWholeBitmap(bool isWhole) {
    if (!isWhole) throw InputError("this is not a BMP picture, or it is cut short or damaged");
}

std::uint32_t bitmapField(std::string_view bytes, std::size_t at, std::size_t width) {
    requireWholeBitmap(at + width <= bytes.size());
    std::uint32_t value = 0;
    while (width-- > 0) value = value << 8U | static_cast<unsigned char>(bytes[at + width]);
    return value;
}

/// The bits under the mask, repeated or cut to eight.
unsigned channelOf(std::uint32_t pixel, std::uint32_t mask) {
    if (mask == 0) return 0;
    const int width = 32 - std::countl_zero(mask) - std::countr_zero(mask);
    std::uint64_t value = 0;
    int filled = 0;
    for (; filled < 8; filled += width) value = value << width | (pixel & mask) >> std::countr_zero(mask);
    return static_cast<unsigned>(value >> (filled - 8));
}

class Bitmap {
public:
    explicit Bitmap(std::string_view bytes) : bytes_(bytes), start_(field(10)), header_(field(14)) {
        requireWholeBitmap(field(2) <= bytes.size() && (isOfOs2() || header_ >= 40));
        const std::int64_t height = isOfOs2() ? field(20, 2) : std::int64_t{static_cast<std::int32_t>(field(22))};
        isFromTop_ = height < 0;
        rows = static_cast<std::size_t>(std::abs(height));
        columns = field(18, isOfOs2() ? 2 : 4);
        depth_ = field(isOfOs2() ? 24 : 28, 2);
        readMasks();
        inRow_ = (columns * depth_ + 31) / 32 * 4;
        requireWholeBitmap(std::ranges::count(std::array{1U, 2U, 4U, 8U, 16U, 24U, 32U}, depth_) > 0 && rows > 0 &&
                           columns > 0 && start_ < bytes.size() && rows - 1 <= (bytes.size() - start_) / inRow_);
    }

    /// Red, green, blue and alpha.
    std::array<unsigned, 4> at(std::size_t row, std::size_t column) const {
        const std::size_t first = start_ + (isFromTop_ ? row : rows - 1 - row) * inRow_ + column * depth_ / 8;
        std::uint32_t pixel = field(first, std::max(1U, depth_ / 8));
        if (depth_ <= 8) {
            const std::size_t index = pixel >> (8 - depth_ - column * depth_ % 8) & ((1U << depth_) - 1);
            const std::size_t entry = bitmapFileHeader + header_ + index * (isOfOs2() ? 3 : 4);
            requireWholeBitmap(entry + 3 <= start_);
            pixel = field(entry, 3);
        }
        std::array<unsigned, 4> channels{};
        std::ranges::transform(masks_, channels.begin(),
                               [&](std::uint32_t mask) { return channelOf(pixel, mask); });
        return channels;
    }

    std::size_t rows = 0;
    std::size_t columns = 0;

private:
    std::uint32_t field(std::size_t at, std::size_t width = 4) const { return bitmapField(bytes_, at, width); }
    bool isOfOs2() const { return header_ == 12; }

    void readMasks() {
        constexpr std::uint32_t withMasks = 3;
        const std::uint32_t compression = isOfOs2() ? 0 : field(30);
        if (compression != 0 && compression != withMasks)
            throw InputError("this BMP picture is compressed; save it without compression, or as PNG");
        if (compression == withMasks) {
            masks_ = {field(54), field(58), field(62), header_ >= 56 ? field(66) : 0};
        } else if (depth_ == 16) {
            masks_ = {0x7C00, 0x3E0, 0x1F, 0};
        } else {
            masks_ = {0xFF0000, 0xFF00, 0xFF, depth_ == 32 ? 0xFF000000 : 0};
        }
    }

    std::string_view bytes_;
    std::size_t start_;
    std::size_t header_;
    unsigned depth_ = 0;
    std::size_t inRow_ = 0;
    bool isFromTop_ = false;
    std::array<std::uint32_t, 4> masks_{};
};

}  // namespace

Array parseBitmap(std::string_view bytes) {
    const Bitmap bitmap(bytes);
    Array opaque = Array::zeros({bitmap.rows, bitmap.columns});
    Array faded = opaque;
    bool hasAlpha = false;
    for (std::size_t i = 0; i < opaque.values.size(); ++i) {
        const auto [red, green, blue, alpha] = bitmap.at(i / bitmap.columns, i % bitmap.columns);
        opaque.values[i] = greyOf(red, green, blue) / 255;
        faded.values[i] = opaque.values[i] * (alpha / 255.0);
        hasAlpha = hasAlpha || alpha > 0;
    }
    // Many programs leave the fourth byte at zero.
    return hasAlpha ? std::move(faded) : std::move(opaque);
}

}  // namespace ipmscope
