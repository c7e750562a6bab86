#include "ui/plots/drawing.hpp"

#include <QBuffer>
#include <QPainter>
#include <QPdfWriter>
#include <QSvgGenerator>
#include <QWidget>

#include "core/io/file.hpp"
#include "ui/style/theme.hpp"

namespace ipmscope {
namespace {

constexpr int screenResolution = 96;

void paintOn(QPaintDevice& device, const Drawing& drawing) {
    QPainter painter(&device);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.fillRect(QRect({}, drawing.size), Qt::white);
    drawing.paint(painter);
}

}  // namespace

void writeDrawing(const Drawing& drawing, const QString& path) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    const std::string extension = fileExtension(path.toStdString());
    if (extension == ".svg") {
        QSvgGenerator svg;
        svg.setOutputDevice(&buffer);
        svg.setResolution(screenResolution);
        svg.setSize(drawing.size);
        svg.setViewBox(QRect({}, drawing.size));
        svg.setTitle(QStringLiteral("ipmscope figure"));
        paintOn(svg, drawing);
    } else if (extension == ".pdf") {
        QPdfWriter pdf(&buffer);
        pdf.setResolution(screenResolution);
        pdf.setPageSize(
            QPageSize(QSizeF(drawing.size) / screenResolution, QPageSize::Inch, {}, QPageSize::ExactMatch));
        pdf.setPageMargins({});
        paintOn(pdf, drawing);
    } else if (extension == ".png") {
        constexpr int sharpness = 3;
        QImage image(drawing.size * sharpness, QImage::Format_RGB32);
        image.setDevicePixelRatio(sharpness);
        paintOn(image, drawing);
        if (!image.save(&buffer, "PNG"))
            throw InputError("cannot write " + path.toStdString() + ": the picture could not be encoded");
    } else {
        throw InputError("cannot write " + path.toStdString() + ": a figure's name must end in .svg, .pdf or .png");
    }
    writeFile(path.toStdString(), buffer.data().toStdString());
}

void dressForPrint(QWidget& widget, QSize size) {
    widget.setAttribute(Qt::WA_DontShowOnScreen);
    widget.setAttribute(Qt::WA_QuitOnClose, false);
    widget.setPalette(paletteFor(false));
    QFont font = widget.font();
    font.setPixelSize(14);
    widget.setFont(font);
    widget.resize(size);
}

}  // namespace ipmscope
