#include "core/io/png.hpp"

#include <png.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <numeric>

#include "core/io/binary_numbers.hpp"
#include "core/io/file.hpp"
#include "core/io/file_stamp.hpp"
#include "core/support/limits.hpp"

namespace ipmscope {

class PngFrame::Decoder {
public:
    explicit Decoder(const std::string& path) : file_(std::fopen(path.c_str(), "rbe"), std::fclose) {
        if (!file_) failInSystem("cannot be opened: ", errno);
        ReadLog::note(path);
        png = png_create_read_struct(
            PNG_LIBPNG_VER_STRING, nullptr, [](png_structp failed, const char*) { png_longjmp(failed, 1); },
            [](png_structp, const char*) {});
        info = png_create_info_struct(png);
    }
    ~Decoder() { png_destroy_read_struct(&png, &info, nullptr); }
    Decoder(const Decoder&) = delete;
    Decoder& operator=(const Decoder&) = delete;

    void readHeader(Use use) {
        if (info == nullptr) failInSystem("cannot be read: ", ENOMEM);
        call([&] {
            png_init_io(png, file_.get());
            png_read_info(png, info);
            if (png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE && (use == Use::Frame || hasGreyPalette()))
                png_set_palette_to_rgb(png);
            png_set_packing(png);
            png_set_strip_alpha(png);
            passes = png_set_interlace_handling(png);
            png_read_update_info(png, info);
        });
    }

    void readRow(char* into) const {
        call([&] { png_read_row(png, reinterpret_cast<png_bytep>(into), nullptr); });
    }

    png_structp png = nullptr;
    png_infop info = nullptr;
    int passes = 1;

private:
    bool hasGreyPalette() const {
        png_colorp palette = nullptr;
        int count = 0;
        png_get_PLTE(png, info, &palette, &count);
        return std::all_of(palette, palette + count,
                           [](png_color entry) { return entry.red == entry.green && entry.red == entry.blue; });
    }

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

    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

PngFrame::PngFrame(const std::string& path, Use use) : decoder_(std::make_unique<Decoder>(path)), use_(use) {
    decoder_->readHeader(use);
    const std::vector<std::size_t> lengths = shape();
    requireWithinFileLimit(static_cast<double>(lengths[0] * png_get_rowbytes(decoder_->png, decoder_->info)),
                           "a picture of " + shapeText(lengths));
}

PngFrame::~PngFrame() = default;

bool PngFrame::isOne(const std::string& path) {
    return formatOf(path) == FileFormat::Picture && readPart(path, 0, 4) == "\x89PNG";
}

std::vector<std::size_t> PngFrame::shape() const {
    return {png_get_image_height(decoder_->png, decoder_->info),
            png_get_image_width(decoder_->png, decoder_->info)};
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
    const std::size_t inRow = png_get_rowbytes(decoder_->png, decoder_->info);
    requireMemory(static_cast<double>((rows + 1) * inRow), "a PNG frame");
    // The rows that are not wanted all go to one more at the end.
    std::string bytes((rows + 1) * inRow, '\0');
    for (int pass = 1; pass <= decoder_->passes; ++pass) {
        for (std::size_t row = 0; row < (pass == decoder_->passes ? top + rows : height); ++row)
            decoder_->readRow(&bytes[(row >= top && row < top + rows ? row - top : rows) * inRow]);
    }

    const NumberType type{NumberType::Kind::Unsigned, static_cast<std::size_t>(bits() / 8), true};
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
