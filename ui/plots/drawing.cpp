#include "ui/plots/drawing.hpp"

#include <QBuffer>
#include <QPainter>
#include <QPdfWriter>
#include <QSvgGenerator>
#include <QWidget>
#include <cmath>

#include "core/io/file.hpp"
#include "ui/style/theme.hpp"

namespace ipmscope {
namespace {

constexpr double millimetresPerInch = 25.4;

QSizeF millimetresOf(const Drawing& drawing, const FigureSize& size) {
    return {size.widthMm, size.heightMm.value_or(size.sheetFor(drawing).height() * size.millimetresPerPixel())};
}

void paintOn(QPaintDevice& device, const Drawing& drawing, QSize sheet, double scale) {
    QPainter painter(&device);
    painter.setRenderHints(QPainter::Antialiasing | QPainter::LosslessImageRendering);
    painter.scale(scale, scale);
    painter.fillRect(QRect({}, sheet), Qt::white);
    drawing.paint(painter, sheet);
}

void encodeSvg(const Drawing& drawing, const FigureSize& size, QBuffer& buffer) {
    const QSize sheet = size.sheetFor(drawing);
    const QSizeF printed = millimetresOf(drawing, size);
    QSvgGenerator svg;
    svg.setOutputDevice(&buffer);
    // Qt writes type sizes for this resolution, and would derive the millimetres from it too.
    svg.setResolution(96);
    svg.setViewBox(QRect({}, sheet));
    svg.setTitle(QStringLiteral("ipmscope figure"));
    paintOn(svg, drawing, sheet, 1);
    QByteArray& text = buffer.buffer();
    text.insert(
        text.indexOf("<svg") + 4,
        QStringLiteral(R"( width="%1mm" height="%2mm")").arg(printed.width()).arg(printed.height()).toUtf8());
}

void encodePdf(const Drawing& drawing, const FigureSize& size, QBuffer& buffer) {
    constexpr int resolution = 96;
    QPdfWriter pdf(&buffer);
    pdf.setResolution(resolution);
    pdf.setCreator(QStringLiteral("ipmscope"));
    const QPageSize page(millimetresOf(drawing, size), QPageSize::Millimeter, {}, QPageSize::ExactMatch);
    pdf.setPageSize(page);
    pdf.setPageMargins({});
    paintOn(pdf, drawing, size.sheetFor(drawing), size.millimetresPerPixel() / millimetresPerInch * resolution);
}

}  // namespace

FigureSize FigureSize::asOnScreen(const Drawing& drawing) {
    FigureSize size{.points = 9};
    size.widthMm = drawing.size.width() * size.millimetresPerPixel();
    return size;
}

QSize FigureSize::sheetFor(const Drawing& drawing) const {
    const int width = qRound(widthMm / millimetresPerPixel());
    const int suited =
        drawing.heightFor ? drawing.heightFor(width) : drawing.size.height() * width / drawing.size.width();
    const QSize sheet(width, heightMm ? qRound(*heightMm / millimetresPerPixel()) : suited);
    constexpr int narrowest = 180;
    const auto refuse = [&](const char* side, int least) {
        throw InputError(QStringLiteral("with type of %1 pt, this figure needs a %2 of at least %3 mm")
                             .arg(points)
                             .arg(side)
                             .arg(std::ceil(least * millimetresPerPixel()))
                             .toStdString());
    };
    if (width < narrowest) refuse("width", narrowest);
    const int lowest = (drawing.heightFor ? drawing.heightFor(std::min(width, 360)) : 150) * 6 / 10;
    if (heightMm && sheet.height() < lowest) refuse("height", lowest);
    return sheet;
}

QImage pictureOf(const Drawing& drawing, const FigureSize& size, double dotsPerInch) {
    const double dotsPerMillimetre = dotsPerInch / millimetresPerInch;
    QImage image((millimetresOf(drawing, size) * dotsPerMillimetre).toSize(), QImage::Format_RGB32);
    if (image.isNull()) throw InputError("there is not enough memory for a picture of this size");
    image.fill(Qt::white);
    paintOn(image, drawing, size.sheetFor(drawing), size.millimetresPerPixel() * dotsPerMillimetre);
    image.setDotsPerMeterX(qRound(1000 * dotsPerMillimetre));
    image.setDotsPerMeterY(qRound(1000 * dotsPerMillimetre));
    return image;
}

QByteArray svgOf(const Drawing& drawing, const FigureSize& size) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    encodeSvg(drawing, size, buffer);
    return buffer.data();
}

void requireFigureEnding(const std::string& path) {
    const std::string ending = fileExtension(path);
    if (ending != ".svg" && ending != ".pdf" && ending != ".png" && ending != ".csv")
        throw InputError("cannot write " + path +
                         ": a figure's name must end in .pdf, .svg or .png, or for its numbers in .csv; an "
                         "animation's in .gif, and a page's in .html");
}

void writeDrawing(const Drawing& drawing, const FigureSize& size, const std::string& path) {
    requireFigureEnding(path);
    const std::string ending = fileExtension(path);
    if (ending == ".csv") {
        if (!drawing.numbers)
            throw InputError("cannot write " + path + ": this figure is a picture, and has no table of numbers");
        return writeOutput(path, drawing.numbers());
    }
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (ending == ".svg") {
        encodeSvg(drawing, size, buffer);
    } else if (ending == ".pdf") {
        encodePdf(drawing, size, buffer);
    } else if (!pictureOf(drawing, size, size.widthMm > 200 ? 300 : 600).save(&buffer, "PNG")) {
        throw InputError("cannot write " + path + ": the picture could not be encoded");
    }
    writeOutput(path, buffer.data().toStdString());
}

Theme printTheme() {
    QWidget sheet;
    dressForPrint(sheet, {1, 1});
    return Theme(sheet);
}

void dressForPrint(QWidget& widget, QSize size) {
    widget.setAttribute(Qt::WA_DontShowOnScreen);
    widget.setAttribute(Qt::WA_QuitOnClose, false);
    widget.setPalette(paletteFor(false));
    QFont font = widget.font();
    font.setPixelSize(14);
    // Letters fitted to the sheet's coarse pixels would stand unevenly in print.
    font.setHintingPreference(QFont::PreferNoHinting);
    widget.setFont(font);
    widget.setMinimumSize(1, 1);
    widget.resize(size);
}

}  // namespace ipmscope
