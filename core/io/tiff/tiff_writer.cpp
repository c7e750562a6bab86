#include <fmt/core.h>

#include <cerrno>

#include "core/io/file.hpp"
#include "core/io/tiff/description.hpp"
#include "core/io/tiff/page.hpp"
#include "core/io/tiff/tiff.hpp"

namespace ipmscope {
namespace {

void writePage(TIFF* file, const Array& page) {
    const auto height = static_cast<std::uint32_t>(page.shape.at(0));
    TIFFSetField(file, TIFFTAG_IMAGELENGTH, height);
    TIFFSetField(file, TIFFTAG_IMAGEWIDTH, static_cast<std::uint32_t>(page.shape.at(1)));
    TIFFSetField(file, TIFFTAG_ROWSPERSTRIP, height);
    TIFFSetField(file, TIFFTAG_BITSPERSAMPLE, 32);
    TIFFSetField(file, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP);
    TIFFSetField(file, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(file, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    std::vector<float> values(page.values.begin(), page.values.end());
    errno = 0;
    if (TIFFWriteEncodedStrip(file, 0, values.data(), static_cast<tmsize_t>(values.size() * sizeof(float))) < 0 ||
        TIFFWriteDirectory(file) == 0) {
        failToEncode("TIFF", errno);
    }
}

/// ImageJ takes a pixel's size from the resolution, and the rest from this. Without "images" in it, it reads each
/// page from its own directory, and not from one block.
std::string descriptionForImageJ(const PixelScale& scale, std::size_t pages, std::size_t channels) {
    std::string unit = scale.unit == "µm" || scale.unit == "μm" ? "micron" : scale.unit;
    std::erase_if(unit, [](char letter) { return letter < ' ' || letter > '~'; });
    std::string text = fmt::format("ImageJ=1.11a\nunit={}\n", unit.empty() ? "units" : unit);
    if (scale.sliceSpacing == 0) return text;
    if (scale.firstSlice > 0) text += fmt::format("zorigin=-{}\n", scale.firstSlice);
    if (channels > 1) text += fmt::format("channels={}\nhyperstack=true\nmode=grayscale\n", channels);
    return text +
           fmt::format("slices={}\nspacing={}\n{}\n", pages / channels, scale.sliceSpacing, tiff::ownVolumeMark);
}

}  // namespace

void writeTiff(const std::string& path, std::size_t pages, const std::function<Array(std::size_t)>& pageAt,
               const PixelScale& scale, std::size_t channels) {
    tiff::Handle file(nullptr, TIFFClose);
    for (std::size_t index = 0; index < pages; ++index) {
        const Array page = pageAt(index);
        if (index == 0) {
            constexpr std::size_t mostOfClassic = 4'200'000'000;
            constexpr std::size_t directory = 512;
            errno = 0;
            file = tiff::open(
                path, pages * (page.values.size() * sizeof(float) + directory) > mostOfClassic ? "w8" : "w");
            if (!file) failToEncode("TIFF", errno);
        }
        if (scale.size > 0) {
            TIFFSetField(file.get(), TIFFTAG_XRESOLUTION, 1 / scale.size);
            TIFFSetField(file.get(), TIFFTAG_YRESOLUTION, 1 / scale.size);
            TIFFSetField(file.get(), TIFFTAG_RESOLUTIONUNIT, RESUNIT_NONE);
            if (index == 0)
                TIFFSetField(file.get(), TIFFTAG_IMAGEDESCRIPTION,
                             descriptionForImageJ(scale, pages, channels).c_str());
        }
        writePage(file.get(), page);
    }
}

std::string encodeTiff(const std::vector<Array>& pages, const PixelScale& scale) {
    return bytesWrittenBy([&](const std::string& path) {
        writeTiff(
            path, pages.size(), [&](std::size_t index) { return pages[index]; }, scale, 1);
    });
}

}  // namespace ipmscope
