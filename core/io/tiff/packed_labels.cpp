#include "core/io/tiff/packed_labels.hpp"

#include "core/io/tiff/page.hpp"
#include "core/support/error.hpp"

namespace ipmscope {

std::optional<Array> readPackedTiffLabels(const std::string& path) {
    using tiff::tagOf;
    const tiff::Handle handle = tiff::open(path, "r");
    TIFF* file = handle.get();
    if (file == nullptr) return std::nullopt;
    const std::size_t photometric = tagOf<std::uint16_t>(file, TIFFTAG_PHOTOMETRIC);
    if (photometric == PHOTOMETRIC_RGB)
        throw InputError("it is in colour; save the labels as grey values, or with a palette");
    const std::size_t bits = tagOf<std::uint16_t>(file, TIFFTAG_BITSPERSAMPLE);
    const bool isPacked = bits == 1 || bits == 2 || bits == 4 || (bits == 8 && photometric == PHOTOMETRIC_PALETTE);
    if (!isPacked || TIFFIsTiled(file) != 0 || TIFFLastDirectory(file) == 0 ||
        tagOf<std::uint16_t>(file, TIFFTAG_SAMPLESPERPIXEL) != 1)
        return std::nullopt;

    const std::size_t width = tagOf<std::uint32_t>(file, TIFFTAG_IMAGEWIDTH);
    Array labels = Array::zeros({tagOf<std::uint32_t>(file, TIFFTAG_IMAGELENGTH), width});
    std::vector<unsigned char> line(std::max(width, static_cast<std::size_t>(TIFFScanlineSize64(file))));
    for (std::size_t row = 0; row < labels.shape[0]; ++row) {
        if (TIFFReadScanline(file, line.data(), static_cast<std::uint32_t>(row), 0) < 0)
            throw InputError("the TIFF file is cut short or damaged");
        // The first pixel has a byte's highest bits.
        for (std::size_t j = 0; j < width; ++j)
            labels.values[row * width + j] = (line[j * bits / 8] >> (8 - bits - j * bits % 8)) & ((1U << bits) - 1);
    }
    return labels;
}

}  // namespace ipmscope
