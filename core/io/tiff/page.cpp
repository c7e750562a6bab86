#include "core/io/tiff/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <numeric>

#include "core/io/dataset.hpp"
#include "core/io/file.hpp"
#include "core/io/file_stamp.hpp"
#include "core/support/limits.hpp"

namespace ipmscope::tiff {
namespace {

NumberType sampleType(TIFF* file) {
    const std::size_t bits = tagOf<std::uint16_t>(file, TIFFTAG_BITSPERSAMPLE);
    const std::size_t format = tagOf<std::uint16_t>(file, TIFFTAG_SAMPLEFORMAT);
    if (format > SAMPLEFORMAT_VOID)
        throw InputError("the TIFF file holds complex numbers; only real numbers can be used");
    if (bits % 8 != 0)
        throw InputError(fmt::format("TIFF samples must have 8, 16, 32 or 64 bits; these have {}", bits));
    NumberType type = nativeType(NumberType::Kind::Unsigned, bits / 8);
    if (format == SAMPLEFORMAT_INT) type.kind = NumberType::Kind::Signed;
    if (format == SAMPLEFORMAT_IEEEFP) type.kind = NumberType::Kind::Float;
    return type;
}

bool hasTransparency(TIFF* file) {
    std::uint16_t count = 0;
    const std::uint16_t* kinds = nullptr;
    TIFFGetField(file, TIFFTAG_EXTRASAMPLES, &count, &kinds);
    return count == 1 && kinds[0] != EXTRASAMPLE_UNSPECIFIED;
}

/// The strips or tiles of a page. A strip is a tile as wide as the image.
class Blocks {
public:
    Blocks(TIFF* file, const Page& page)
        : file_(file),
          tiled_(TIFFIsTiled(file) != 0),
          type_(page.type),
          height_(tiled_ ? tagOf<std::uint32_t>(file, TIFFTAG_TILELENGTH)
                         : std::min(page.height, tagOf<std::uint32_t>(file, TIFFTAG_ROWSPERSTRIP))),
          row_(Array::zeros({tiled_ ? tagOf<std::uint32_t>(file, TIFFTAG_TILEWIDTH) : page.width,
                             page.planar ? 1 : page.samples})) {
        const double size = static_cast<double>(height_) * static_cast<double>(row_.values.size() * type_.bytes);
        if (size == 0) throw InputError("the TIFF file has no pixels");
        requireWithinFileLimit(size, "a strip or tile");
        requireMemory(2 * size, "a strip or tile");
        bytes_.resize(static_cast<std::size_t>(size));
    }

    std::size_t height() const { return height_; }
    std::size_t width() const { return row_.shape[0]; }

    void load(std::size_t top, std::size_t left, std::size_t plane) {
        const auto y = static_cast<std::uint32_t>(top);
        const auto sample = static_cast<std::uint16_t>(plane);
        errno = 0;
        const tmsize_t read =
            tiled_
                ? TIFFReadEncodedTile(file_, TIFFComputeTile(file_, static_cast<std::uint32_t>(left), y, 0, sample),
                                      bytes_.data(), std::ssize(bytes_))
                : TIFFReadEncodedStrip(file_, TIFFComputeStrip(file_, y, sample), bytes_.data(),
                                       std::ssize(bytes_));
        if (read < 0) throwIfSystemFailed();
        if (read < 0) throw InputError("the TIFF file is cut short or damaged");
    }

    /// Adds the first `colours` samples of each pixel in a row of the block to `sums`.
    void addRow(std::size_t row, std::size_t colours, std::span<double> sums) {
        const std::size_t samples = row_.shape[1];
        const std::span values = std::span(row_.values).first(sums.size() * samples);
        decodeNumbers(std::string_view(bytes_).substr(row * width() * samples * type_.bytes), type_, values);
        for (std::size_t j = 0; j < sums.size(); ++j)
            sums[j] = std::accumulate(&values[j * samples], &values[j * samples] + colours, sums[j]);
    }

private:
    TIFF* file_;
    bool tiled_;
    NumberType type_;
    std::size_t height_;
    Array row_;
    std::string bytes_;
};

}  // namespace

Handle open(const std::string& path, const char* mode) {
    const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                               TIFFOpenOptionsFree);
    const auto silent = [](TIFF*, void*, const char*, const char*, va_list) { return 1; };
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), silent, nullptr);
    TIFFOpenOptionsSetWarningHandlerExtR(options.get(), silent, nullptr);
    ReadLog::note(path);
    errno = 0;
    Handle file(TIFFOpenExt(path.c_str(), mode, options.get()), TIFFClose);
    if (!file && (errno == EACCES || errno == ENOENT)) failInSystem("cannot be opened: ", errno);
    if (!file) throwIfSystemFailed();
    return file;
}

Page::Page(TIFF* file, bool byImageJ)
    : height(tagOf<std::uint32_t>(file, TIFFTAG_IMAGELENGTH)),
      width(tagOf<std::uint32_t>(file, TIFFTAG_IMAGEWIDTH)),
      samples(tagOf<std::uint16_t>(file, TIFFTAG_SAMPLESPERPIXEL)),
      planar(tagOf<std::uint16_t>(file, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE),
      type(sampleType(file)) {
    const std::size_t photometric = tagOf<std::uint16_t>(file, TIFFTAG_PHOTOMETRIC);
    if (photometric > PHOTOMETRIC_RGB && !(byImageJ && photometric == PHOTOMETRIC_PALETTE))
        throw InputError("the TIFF file is neither grey nor RGB; save it as grey");
    if (photometric == PHOTOMETRIC_RGB && samples >= 3) colours = 3;
    if (samples > colours + (colours == 3 || hasTransparency(file) ? 1 : 0))
        throw InputError(fmt::format(
            "the TIFF file has {} channels in each pixel; save one of them, or a page for each", samples));
    if (tagOf<std::uint32_t>(file, TIFFTAG_IMAGEDEPTH) > 1)
        throw InputError("the TIFF file has a volume in one page; save it with a page for each projection");
    if (const std::size_t scheme = tagOf<std::uint16_t>(file, TIFFTAG_COMPRESSION);
        TIFFIsCODECConfigured(static_cast<std::uint16_t>(scheme)) == 0) {
        throw InputError(
            fmt::format("the TIFF compression {} is not supported; save it with LZW, deflate or none", scheme));
    }
}

void Page::readRows(TIFF* file, std::size_t firstRow, std::span<double> out) const {
    Blocks blocks(file, *this);
    const std::size_t endRow = firstRow + out.size() / width;
    std::ranges::fill(out, 0);
    for (std::size_t plane = 0; plane < (planar ? colours : 1); ++plane) {
        for (std::size_t top = firstRow - firstRow % blocks.height(); top < endRow; top += blocks.height()) {
            for (std::size_t left = 0; left < width; left += blocks.width()) {
                blocks.load(top, left, plane);
                for (std::size_t row = std::max(top, firstRow); row < std::min(endRow, top + blocks.height());
                     ++row) {
                    blocks.addRow(
                        row - top, planar ? 1 : colours,
                        out.subspan((row - firstRow) * width + left, std::min(blocks.width(), width - left)));
                }
            }
        }
    }
    for (double& sum : out) sum /= static_cast<double>(colours);
}

}  // namespace ipmscope::tiff
