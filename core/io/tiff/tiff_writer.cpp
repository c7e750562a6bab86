#include <fmt/format.h>
#include <tiff.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cmath>
#include <fstream>
#include <span>

#include "core/io/file.hpp"
#include "core/io/tiff/description.hpp"
#include "core/io/tiff/tiff.hpp"

namespace ipmscope {
namespace {

/// Some readers take the two numbers of a fraction as signed.
constexpr double mostOfFraction = 2e9;

template <class Number>
std::string nativeBytes(std::size_t value) {
    const auto bytes = std::bit_cast<std::array<char, sizeof(Number)>>(static_cast<Number>(value));
    return {bytes.begin(), bytes.end()};
}

/// TIFF's fraction of two 32-bit numbers. A power of two below keeps round sizes exact.
std::string fractionBytes(double value) {
    const double below = std::exp2(std::clamp(std::floor(std::log2(mostOfFraction / value)), 0.0, 30.0));
    const double above = std::clamp(std::round(value * below), 1.0, mostOfFraction);
    return nativeBytes<std::uint32_t>(static_cast<std::size_t>(above)) +
           nativeBytes<std::uint32_t>(static_cast<std::size_t>(below));
}

/// Pixels of under a nanometre are too many to the metre for that fraction.
PixelScale inWritableUnit(PixelScale scale) {
    if (scale.unit != "m" || scale.size * mostOfFraction >= 1) return scale;
    return {1e9 * scale.size, "nm", 1e9 * scale.sliceSpacing, scale.firstSlice};
}

/// ImageJ takes a pixel's size from the resolution, and the rest from this.
std::string descriptionForImageJ(const PixelScale& scale, std::size_t pages, std::size_t channels) {
    std::string unit = scale.unit == "µm" || scale.unit == "μm" ? "micron" : scale.unit;
    if (unit == "Å") unit = "angstrom";
    std::erase_if(unit, [](char letter) { return letter < ' ' || letter > '~'; });
    std::string text = fmt::format("ImageJ=1.11a\nimages={}\nslices={}\nunit={}\n", pages, pages / channels,
                                   unit.empty() ? "units" : unit);
    if (channels > 1) text += fmt::format("channels={}\nhyperstack=true\nmode=grayscale\n", channels);
    if (scale.sliceSpacing == 0) return text;
    if (scale.firstSlice > 0) text += fmt::format("zorigin=-{}\n", scale.firstSlice);
    return text + fmt::format("spacing={}\n{}\n", scale.sliceSpacing, tiff::ownVolumeMark);
}

/// ImageJ's layout: the first directory, the pixels of all pages in one block, and then the other directories.
/// Readers of ImageJ files count on that block, and libtiff would put a directory after each page.
class TiffLayout {
public:
    TiffLayout(const Array& page, std::size_t pages, const PixelScale& scale, std::size_t channels)
        : height_(page.shape.at(0)), width_(page.shape.at(1)), pages_(pages), pixelSize_(scale.size) {
        constexpr std::size_t mostOfClassic = 4'200'000'000;
        constexpr std::size_t roomForDirectory = 512;
        isBig_ = pages * (pageBytes() + roomForDirectory) > mostOfClassic;
        if (scale.size > 0) description_ = descriptionForImageJ(scale, pages, channels) + '\0';
        // A directory's length does not depend on the places in it.
        pixelsAt_ = head().size();
        laterDirectoryBytes_ = directory(1).size();
    }

    /// All that stands before the pixels.
    std::string head() const {
        std::string bytes = std::endian::native == std::endian::little ? "II" : "MM";
        bytes += nativeBytes<std::uint16_t>(isBig_ ? TIFF_VERSION_BIG : TIFF_VERSION_CLASSIC);
        if (isBig_) bytes += nativeBytes<std::uint16_t>(8) + nativeBytes<std::uint16_t>(0);
        return bytes + wide(placeOf(0)) + directory(0);
    }

    /// With the values that are too long for their entries after it.
    std::string directory(std::size_t page) const {
        const std::vector<Entry> entries = entriesOf(page);
        const std::size_t room = wide(0).size();
        std::string bytes = isBig_ ? wide(entries.size()) : nativeBytes<std::uint16_t>(entries.size());
        const std::size_t end = placeOf(page) + bytes.size() + entries.size() * (4 + 2 * room) + room;
        std::string after;
        for (const auto& [tag, type, value] : entries) {
            bytes += nativeBytes<std::uint16_t>(tag) + nativeBytes<std::uint16_t>(type) +
                     wide(type == TIFF_ASCII ? value.size() : 1);
            if (value.size() <= room) {
                bytes.append(value).append(room - value.size(), '\0');
            } else {
                bytes += wide(end + after.size());
                after.append(value).append(value.size() % 2, '\0');
            }
        }
        bytes += wide(page + 1 < pages_ ? placeOf(page + 1) : 0) + after;
        return bytes.append((8 - bytes.size() % 8) % 8, '\0');
    }

private:
    struct Entry {
        std::size_t tag;
        TIFFDataType type;
        std::string value;
    };

    std::size_t pageBytes() const { return height_ * width_ * sizeof(float); }

    std::string wide(std::size_t value) const {
        return isBig_ ? nativeBytes<std::uint64_t>(value) : nativeBytes<std::uint32_t>(value);
    }

    std::size_t placeOf(std::size_t page) const {
        if (page == 0) return isBig_ ? 16 : 8;
        return pixelsAt_ + pages_ * pageBytes() + (page - 1) * laterDirectoryBytes_;
    }

    std::vector<Entry> entriesOf(std::size_t page) const {
        const auto asShort = nativeBytes<std::uint16_t>;
        const auto asLong = nativeBytes<std::uint32_t>;
        const TIFFDataType wideType = isBig_ ? TIFF_LONG8 : TIFF_LONG;
        std::vector<Entry> entries{{TIFFTAG_IMAGEWIDTH, TIFF_LONG, asLong(width_)},
                                   {TIFFTAG_IMAGELENGTH, TIFF_LONG, asLong(height_)},
                                   {TIFFTAG_BITSPERSAMPLE, TIFF_SHORT, asShort(32)},
                                   {TIFFTAG_COMPRESSION, TIFF_SHORT, asShort(COMPRESSION_NONE)},
                                   {TIFFTAG_PHOTOMETRIC, TIFF_SHORT, asShort(PHOTOMETRIC_MINISBLACK)},
                                   {TIFFTAG_STRIPOFFSETS, wideType, wide(pixelsAt_ + page * pageBytes())},
                                   {TIFFTAG_SAMPLESPERPIXEL, TIFF_SHORT, asShort(1)},
                                   {TIFFTAG_ROWSPERSTRIP, TIFF_LONG, asLong(height_)},
                                   {TIFFTAG_STRIPBYTECOUNTS, wideType, wide(pageBytes())},
                                   {TIFFTAG_SAMPLEFORMAT, TIFF_SHORT, asShort(SAMPLEFORMAT_IEEEFP)}};
        if (pixelSize_ > 0) {
            entries.push_back({TIFFTAG_XRESOLUTION, TIFF_RATIONAL, fractionBytes(1 / pixelSize_)});
            entries.push_back({TIFFTAG_YRESOLUTION, TIFF_RATIONAL, fractionBytes(1 / pixelSize_)});
            entries.push_back({TIFFTAG_RESOLUTIONUNIT, TIFF_SHORT, asShort(RESUNIT_NONE)});
            if (page == 0) entries.push_back({TIFFTAG_IMAGEDESCRIPTION, TIFF_ASCII, description_});
        }
        std::ranges::sort(entries, {}, &Entry::tag);
        return entries;
    }

    std::size_t height_;
    std::size_t width_;
    std::size_t pages_;
    double pixelSize_;
    std::string description_;
    bool isBig_ = false;
    std::size_t pixelsAt_ = 0;
    std::size_t laterDirectoryBytes_ = 0;
};

}  // namespace

void writeTiff(const std::string& path, std::size_t pages, const std::function<Array(std::size_t)>& pageAt,
               const PixelScale& scale, std::size_t channels) {
    if (pages == 0) return;
    Array page = pageAt(0);
    const TiffLayout layout(page, pages, inWritableUnit(scale), channels);
    std::ofstream file(path, std::ios::binary);
    file << layout.head();
    for (std::size_t index = 0; index < pages && file; ++index) {
        if (index > 0) page = pageAt(index);
        const std::vector<float> values(page.values.begin(), page.values.end());
        const auto bytes = std::as_bytes(std::span(values));
        file.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
    }
    for (std::size_t index = 1; index < pages && file; ++index) file << layout.directory(index);
    if (file) file.close();
    if (!file) failToEncode("TIFF", errno);
}

std::string encodeTiff(const std::vector<Array>& pages, const PixelScale& scale) {
    return bytesWrittenBy([&](const std::string& path) {
        writeTiff(
            path, pages.size(), [&](std::size_t index) { return pages[index]; }, scale, 1);
    });
}

}  // namespace ipmscope
