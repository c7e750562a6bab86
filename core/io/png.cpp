#include "core/io/png.hpp"

#include <png.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <numeric>

#include "core/io/binary_numbers.hpp"
#include "core/io/file.hpp"
#include "core/io/file_stamp.hpp"
#include "core/io/picture.hpp"
#include "core/support/limits.hpp"
#include "core/system/files.hpp"

namespace ipmscope {

class PngDecoder {
public:
    /// Fills a buffer with the file's next bytes, and returns how many there were.
    using Source = std::function<std::size_t(std::span<char>)>;

    explicit PngDecoder(Source source) : source_(std::move(source)) {
        png = png_create_read_struct(
            PNG_LIBPNG_VER_STRING, nullptr, [](png_structp failed, const char*) { png_longjmp(failed, 1); },
            [](png_structp, const char*) {});
        info = png_create_info_struct(png);
    }
    ~PngDecoder() { png_destroy_read_struct(&png, &info, nullptr); }
    PngDecoder(const PngDecoder&) = delete;
    PngDecoder& operator=(const PngDecoder&) = delete;

    /// `choose` asks libpng for the form in which the rows are to come.
    template <class Choose>
    void readHeader(const Choose& choose) {
        if (info == nullptr) failInSystem("cannot be read: ", ENOMEM);
        call([&] {
            png_set_read_fn(png, &source_, [](png_structp reading, png_bytep into, std::size_t size) {
                if ((*static_cast<Source*>(png_get_io_ptr(reading)))({reinterpret_cast<char*>(into), size}) < size)
                    png_error(reading, "");
            });
            png_read_info(png, info);
            choose();
            passes_ = png_set_interlace_handling(png);
            png_read_update_info(png, info);
        });
        requireWithinFileLimit(static_cast<double>(shape()[0] * bytesInRow()),
                               "a picture of " + shapeText(shape()));
    }

    std::vector<std::size_t> shape() const {
        return {png_get_image_height(png, info), png_get_image_width(png, info)};
    }
    std::size_t bytesInRow() const { return png_get_rowbytes(png, info); }
    NumberType type() const { return {NumberType::Kind::Unsigned, png_get_bit_depth(png, info) / 8U, true}; }

    std::string readRows(std::size_t top, std::size_t rows) const {
        const std::size_t height = shape()[0];
        requireMemory(static_cast<double>((rows + 1) * bytesInRow()), "a PNG frame");
        // The rows that are not wanted all go to one more at the end.
        std::string bytes((rows + 1) * bytesInRow(), '\0');
        for (int pass = 1; pass <= passes_; ++pass) {
            for (std::size_t row = 0; row < (pass == passes_ ? top + rows : height); ++row) {
                char* into = &bytes[(row >= top && row < top + rows ? row - top : rows) * bytesInRow()];
                call([&] { png_read_row(png, reinterpret_cast<png_bytep>(into), nullptr); });
            }
        }
        return bytes;
    }

    bool hasGreyPalette() const {
        png_colorp palette = nullptr;
        int count = 0;
        png_get_PLTE(png, info, &palette, &count);
        return std::all_of(palette, palette + count,
                           [](png_color entry) { return entry.red == entry.green && entry.red == entry.blue; });
    }

    png_structp png = nullptr;
    png_infop info = nullptr;

private:
    /// libpng reports a fault by jumping back to here, so `work` must hold nothing that has a destructor.
    template <class Work>
    void call(const Work& work) const {
        errno = 0;
        if (setjmp(png_jmpbuf(png)) != 0) {
            throwIfSystemFailed();
            throw InputError("this is not a PNG file, or it is cut short or damaged");
        }
        work();
    }

    Source source_;
    int passes_ = 1;
};

Array parsePng(std::string_view bytes) {
    PngDecoder decoder([&](std::span<char> into) {
        const std::size_t count = bytes.copy(into.data(), into.size());
        bytes.remove_prefix(count);
        return count;
    });
    decoder.readHeader([&] {
        png_set_expand(decoder.png);
        png_set_gray_to_rgb(decoder.png);
        png_set_add_alpha(decoder.png, 0xFFFF, PNG_FILLER_AFTER);
    });
    Array image = Array::zeros(decoder.shape());
    const std::string rows = decoder.readRows(0, image.shape[0]);
    const NumberType type = decoder.type();
    const double white = type.bytes == 1 ? 255 : 65535;
    std::array<double, 4> pixel{};
    for (std::size_t i = 0; i < image.values.size(); ++i) {
        decodeNumbers(std::string_view(rows).substr(i * pixel.size() * type.bytes), type, pixel);
        image.values[i] = greyOf(pixel[0], pixel[1], pixel[2]) / white * (pixel[3] / white);
    }
    return image;
}

PngFrame::PngFrame(const std::string& path, Use use) : use_(use) {
    const std::shared_ptr<std::FILE> file = os::openToRead(path);
    if (!file) failInSystem("cannot be opened: ", errno);
    ReadLog::note(path);
    decoder_ = std::make_unique<PngDecoder>(
        [file](std::span<char> into) { return std::fread(into.data(), 1, into.size(), file.get()); });
    decoder_->readHeader([&] {
        const bool hasPalette = png_get_color_type(decoder_->png, decoder_->info) == PNG_COLOR_TYPE_PALETTE;
        if (hasPalette && (use == Use::Frame || decoder_->hasGreyPalette())) png_set_palette_to_rgb(decoder_->png);
        png_set_packing(decoder_->png);
        png_set_strip_alpha(decoder_->png);
    });
}

PngFrame::~PngFrame() = default;

bool PngFrame::isOne(const std::string& path) {
    return formatOf(path) == FileFormat::Picture && readPart(path, 0, 4) == "\x89PNG";
}

std::vector<std::size_t> PngFrame::shape() const {
    return decoder_->shape();
}

int PngFrame::bits() const {
    return png_get_bit_depth(decoder_->png, decoder_->info);
}

std::vector<double> PngFrame::read(std::size_t axis, std::size_t first, std::size_t count) {
    const std::size_t height = shape()[0];
    const std::size_t top = axis == 1 ? first : 0;
    const std::size_t rows = axis == 1 ? count : height;
    const std::size_t left = axis == 1 ? 0 : first;
    const std::size_t columns = axis == 1 ? shape()[1] : count;
    const std::size_t inRow = decoder_->bytesInRow();
    const std::string bytes = decoder_->readRows(top, rows);
    const NumberType type = decoder_->type();
    const std::size_t colours = png_get_channels(decoder_->png, decoder_->info);
    std::vector<double> values = Array::zeros({rows, columns}).values;
    std::vector<double> samples(columns * colours);
    for (std::size_t row = 0; row < rows; ++row) {
        decodeNumbers(std::string_view(bytes).substr(row * inRow + left * colours * type.bytes), type, samples);
        for (std::size_t j = 0; j < columns; ++j) {
            const double* pixel = &samples[j * colours];
            if (use_ == Use::Labels && !std::equal(pixel + 1, pixel + colours, pixel))
                throw InputError("it is in colour; save the labels as grey values, or with a palette");
            values[row * columns + j] = std::accumulate(pixel, pixel + colours, 0.0) / static_cast<double>(colours);
        }
    }
    return values;
}

}  // namespace ipmscope
