#include "ui/handouts/gif.hpp"

#include <gif_lib.h>
#include <QHash>
#include <QImage>
#include <memory>

namespace ipmscope {
namespace {

int squaredDistance(QRgb a, QRgb b) {
    const auto square = [](int value) { return value * value; };
    return square(qRed(a) - qRed(b)) + square(qGreen(a) - qGreen(b)) + square(qBlue(a) - qBlue(b));
}

/// The commonest colours that lie apart. A median cut, as giflib has it, would shift the paper's white and the
/// inks.
QList<QRgb> gifPalette(const QImage& image) {
    QHash<QRgb, int> counts;
    for (int y = 0; y < image.height(); ++y) {
        for (const QRgb colour : std::span(reinterpret_cast<const QRgb*>(image.scanLine(y)), image.width()))
            ++counts[colour];
    }
    QList<QRgb> colours = counts.keys();
    std::ranges::sort(colours, std::greater(), [&](QRgb colour) { return std::pair(counts[colour], colour); });
    constexpr qsizetype room = 256;
    for (int apart = 0;; apart = 2 * apart + 3) {
        QList<QRgb> palette;
        for (const QRgb colour : colours) {
            if (std::ranges::all_of(palette, [&](QRgb chosen) { return squaredDistance(chosen, colour) > apart; }))
                palette << colour;
            if (palette.size() > room) break;
        }
        if (palette.size() <= room) return palette;
    }
}

/// Never empty.
QRect changedPart(const QImage& before, const QImage& after) {
    if (before.size() != after.size()) return after.rect();
    QRect part;
    for (int y = 0; y < after.height(); ++y) {
        const auto* was = reinterpret_cast<const QRgb*>(before.scanLine(y));
        const auto* is = reinterpret_cast<const QRgb*>(after.scanLine(y));
        for (int x = 0; x < after.width(); ++x) {
            if (was[x] != is[x]) part |= QRect(x, y, 1, 1);
        }
    }
    return part.isEmpty() ? QRect(0, 0, 1, 1) : part;
}

class GifWriter {
public:
    explicit GifWriter(QSize size) : file_(EGifOpen(&bytes_, append, nullptr)) {
        require(file_ != nullptr ? GIF_OK : GIF_ERROR);
        EGifSetGifVersion(file_.get(), true);
        require(EGifPutScreenDesc(file_.get(), size.width(), size.height(), 8, 0, nullptr));
        constexpr std::string_view loops = "NETSCAPE2.0";
        constexpr std::array<GifByteType, 3> forEver{1, 0, 0};
        require(EGifPutExtensionLeader(file_.get(), APPLICATION_EXT_FUNC_CODE));
        require(EGifPutExtensionBlock(file_.get(), loops.size(), loops.data()));
        require(EGifPutExtensionBlock(file_.get(), forEver.size(), forEver.data()));
        require(EGifPutExtensionTrailer(file_.get()));
    }

    void add(const QImage& frame, int centiseconds) {
        const QRect part = changedPart(std::exchange(shown_, frame), frame);
        const QImage patch = frame.copy(part);
        const QList<QRgb> palette = gifPalette(patch);
        QImage indexed = patch.convertToFormat(QImage::Format_Indexed8, palette, Qt::ThresholdDither);

        const GraphicsControlBlock control{DISPOSE_DO_NOT, false, centiseconds, NO_TRANSPARENT_COLOR};
        std::array<GifByteType, 4> packed{};
        EGifGCBToExtension(&control, packed.data());
        require(EGifPutExtension(file_.get(), GRAPHICS_EXT_FUNC_CODE, packed.size(), packed.data()));
        std::array<GifColorType, 256> colours{};
        std::ranges::transform(palette, colours.begin(), [](QRgb colour) {
            return GifColorType{static_cast<GifByteType>(qRed(colour)), static_cast<GifByteType>(qGreen(colour)),
                                static_cast<GifByteType>(qBlue(colour))};
        });
        const ColorMapObject map{colours.size(), 8, false, colours.data()};
        require(EGifPutImageDesc(file_.get(), part.x(), part.y(), part.width(), part.height(), false, &map));
        for (int y = 0; y < part.height(); ++y)
            require(EGifPutLine(file_.get(), indexed.scanLine(y), part.width()));
    }

    std::string finish() {
        require(EGifCloseFile(file_.release(), nullptr));
        return std::move(bytes_);
    }

private:
    struct Closer {
        void operator()(GifFileType* file) const { EGifCloseFile(file, nullptr); }
    };

    static int append(GifFileType* file, const GifByteType* data, int size) {
        static_cast<std::string*>(file->UserData)->append(data, data + size);
        return size;
    }

    static void require(int status) {
        if (status != GIF_OK) throw InputError("the animation could not be encoded");
    }

    std::string bytes_;
    std::unique_ptr<GifFileType, Closer> file_;
    QImage shown_;
};

}  // namespace

std::string gifOf(const Animation& animation, const std::optional<FigureSize>& size,
                  const ExportProgress& progress) {
    if (animation.frames < 2)
        throw InputError("this view has nothing that moves; try inner, outer, plane or images");
    // On a slide, the type is large beside the figure.
    FigureSize sheet = size.value_or(FigureSize{.widthMm = 200, .points = 11});
    constexpr double dotsPerInch = 127;
    // About eight seconds in all, but neither a flicker nor a crawl.
    const int centiseconds = std::clamp(800 / animation.frames, 8, 50);
    constexpr int rest = 250;
    const QSize whole = sheet.sheetFor(animation.frame(animation.frames - 1));
    if (!sheet.heightMm) sheet.heightMm = whole.height() * sheet.millimetresPerPixel();
    std::optional<GifWriter> writer;
    for (int number = 0; number < animation.frames; ++number) {
        progress(static_cast<double>(number) / animation.frames);
        const QImage frame = pictureOf(animation.frame(number), sheet, dotsPerInch);
        if (!writer) writer.emplace(frame.size());
        writer->add(frame, number + 1 < animation.frames ? centiseconds : rest);
    }
    return writer->finish();
}

}  // namespace ipmscope
