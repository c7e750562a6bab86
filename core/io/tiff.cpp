#include "core/io/tiff.hpp"

#include <tiffio.h>

#include <bit>
#include <memory>
#include <numeric>

#include "core/io/binary_numbers.hpp"
#include "core/io/file.hpp"
#include "core/support/limits.hpp"

namespace ipmscope {
namespace {

using TiffFile = std::unique_ptr<TIFF, void (*)(TIFF*)>;

TiffFile openTiff(const std::string& path, const char* mode) {
    const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                               TIFFOpenOptionsFree);
    const auto silent = [](TIFF*, void*, const char*, const char*, va_list) { return 1; };
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), silent, nullptr);
    TIFFOpenOptionsSetWarningHandlerExtR(options.get(), silent, nullptr);
    TiffFile file(TIFFOpenExt(path.c_str(), mode, options.get()), TIFFClose);
    if (!file) throw InputError("this is not a TIFF file, or it is cut short or damaged");
    return file;
}

template <class Number>
std::size_t tagOf(const TiffFile& file, ttag_t tag) {
    Number value = 0;
    TIFFGetFieldDefaulted(file.get(), tag, &value);
    return value;
}

NumberType sampleType(const TiffFile& file) {
    const std::size_t bits = tagOf<std::uint16_t>(file, TIFFTAG_BITSPERSAMPLE);
    const std::size_t format = tagOf<std::uint16_t>(file, TIFFTAG_SAMPLEFORMAT);
    if (bits % 8 != 0 || format > SAMPLEFORMAT_VOID) {
        throw InputError("TIFF samples must be real numbers of 8, 16, 32 or 64 bits; these have " +
                         std::to_string(bits));
    }
    if (tagOf<std::uint16_t>(file, TIFFTAG_PHOTOMETRIC) > PHOTOMETRIC_RGB) {
        throw InputError("the TIFF file is neither grey nor RGB; save it as grey");
    }
    NumberType type{NumberType::Kind::Unsigned, bits / 8, std::endian::native == std::endian::big};
    if (format == SAMPLEFORMAT_INT) type.kind = NumberType::Kind::Signed;
    if (format == SAMPLEFORMAT_IEEEFP) type.kind = NumberType::Kind::Float;
    return type;
}

}  // namespace

std::vector<std::size_t> tiffShape(const std::string& path) {
    const TiffFile file = openTiff(path, "r");
    std::vector shape{tagOf<std::uint32_t>(file, TIFFTAG_IMAGELENGTH),
                      tagOf<std::uint32_t>(file, TIFFTAG_IMAGEWIDTH)};
    if (const std::size_t pages = TIFFNumberOfDirectories(file.get()); pages > 1)
        shape.insert(shape.begin(), pages);
    return shape;
}

Array readTiff(const std::string& path, std::size_t page) {
    const TiffFile file = openTiff(path, "r");
    if (TIFFSetDirectory(file.get(), static_cast<tdir_t>(page)) == 0) throw InputError("the TIFF file is damaged");
    const std::size_t height = tagOf<std::uint32_t>(file, TIFFTAG_IMAGELENGTH);
    const std::size_t width = tagOf<std::uint32_t>(file, TIFFTAG_IMAGEWIDTH);
    const NumberType type = sampleType(file);
    const bool interleaved = tagOf<std::uint16_t>(file, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG;
    const std::size_t samples = interleaved ? tagOf<std::uint16_t>(file, TIFFTAG_SAMPLESPERPIXEL) : 1;
    const std::ptrdiff_t colours = samples >= 3 ? 3 : 1;
    Array image = Array::zeros({height, width});

    // A strip is a tile as wide as the image.
    const bool tiled = TIFFIsTiled(file.get()) != 0;
    const std::size_t blockWidth = tiled ? tagOf<std::uint32_t>(file, TIFFTAG_TILEWIDTH) : width;
    const std::size_t blockHeight = tiled ? tagOf<std::uint32_t>(file, TIFFTAG_TILELENGTH)
                                          : std::min(height, tagOf<std::uint32_t>(file, TIFFTAG_ROWSPERSTRIP));
    Array block = Array::zeros({blockHeight, blockWidth, samples});
    if (block.values.empty()) throw InputError("the TIFF file has no pixels");
    std::string bytes(block.values.size() * type.bytes, '\0');
    const auto readBlock = tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip;

    std::uint32_t index = 0;
    for (std::size_t top = 0; top < height; top += blockHeight) {
        for (std::size_t left = 0; left < width; left += blockWidth) {
            if (readBlock(file.get(), index++, bytes.data(), static_cast<tmsize_t>(bytes.size())) < 0) {
                throw InputError("the TIFF file is cut short or damaged, or its compression is unknown");
            }
            decodeNumbers(bytes, type, block.values);
            for (std::size_t i = top; i < std::min(height, top + blockHeight); ++i) {
                for (std::size_t j = left; j < std::min(width, left + blockWidth); ++j) {
                    const double* pixel = &block.values[((i - top) * blockWidth + j - left) * samples];
                    image.values[i * width + j] =
                        std::accumulate(pixel, pixel + colours, 0.0) / static_cast<double>(colours);
                }
            }
        }
    }
    return image;
}

std::string encodeTiff(const std::vector<Array>& pages) {
    return bytesWrittenBy([&](const std::string& path) {
        const TiffFile file = openTiff(path, "w");
        for (const Array& page : pages) {
            const auto height = static_cast<std::uint32_t>(page.shape.at(0));
            TIFFSetField(file.get(), TIFFTAG_IMAGELENGTH, height);
            TIFFSetField(file.get(), TIFFTAG_IMAGEWIDTH, static_cast<std::uint32_t>(page.shape.at(1)));
            TIFFSetField(file.get(), TIFFTAG_ROWSPERSTRIP, height);
            TIFFSetField(file.get(), TIFFTAG_BITSPERSAMPLE, 32);
            TIFFSetField(file.get(), TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP);
            TIFFSetField(file.get(), TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
            TIFFSetField(file.get(), TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
            std::vector<float> values(page.values.begin(), page.values.end());
            if (TIFFWriteEncodedStrip(file.get(), 0, values.data(),
                                      static_cast<tmsize_t>(values.size() * sizeof(float))) < 0 ||
                TIFFWriteDirectory(file.get()) == 0) {
                throw InputError("cannot write the temporary file " + path);
            }
        }
    });
}

}  // namespace ipmscope
