#include "ui/images/image_tile.hpp"

#include <QPainter>
#include <QWidget>
#include <cmath>

#include "ui/images/layer_catalogue.hpp"
#include "ui/images/tools/image_measures.hpp"
#include "ui/plots/plot_geometry.hpp"

namespace ipmscope {
namespace {

constexpr double titleRoom = 1.2;
constexpr double barRoom = 1.75;

/// Blue and orange add up to white, and stay apart for colour-blind readers.
QRgb overlayColour(double first, double second) {
    const double blue = first > 0 ? std::min(first, 1.0) : 0;
    const double orange = second > 0 ? std::min(second, 1.0) : 0;
    const auto channel = [&](double ofBlue, double ofOrange) {
        return std::min(255, qRound(blue * ofBlue + orange * ofOrange));
    };
    return qRgb(channel(30, 255), channel(130, 150), channel(235, 20));
}

}  // namespace

void ImageTile::colourIn() {
    image = QImage(static_cast<int>(field.columns()), static_cast<int>(field.rows), QImage::Format_RGB32);
    auto* pixels = reinterpret_cast<QRgb*>(image.bits());
    const ColourTable& table = tableOf(map);
    if (overlaid) {
        std::ranges::transform(field.values, overlaid->values, pixels, [&](float first, float second) {
            return overlayColour(range.share(first), overlaidRange.share(second));
        });
    } else {
        std::ranges::transform(field.values, pixels,
                               [&, least = range.least, factor = 1 / range.span()](float value) {
                                   return colourAt(table, (value - least) * factor);
                               });
    }
    for (const std::uint32_t pixel : picked) {
        const int grey = qGray(pixels[pixel]);
        pixels[pixel] = qRgb(150 + grey * 2 / 5, 20 + grey / 3, 70 + grey / 3);
    }
}

QSizeF ImageTile::pixelSize() const {
    const double width = field.pixelSize > 0 ? field.pixelSize : 1;
    return {width, section ? section->spacing : width};
}

QString ImageTile::quantity() const {
    return qString((LayerCatalogue::sharesSolutionsScale(field.layer) ? "" : field.layer + ": ") + field.channel);
}

QSizeF TilePainter::pictureSize(QSizeF cell, bool square, double em, double aspect) {
    const QSizeF room = (cell - QSizeF(0.6 * em, (titleRoom + barRoom) * em)).expandedTo({8, 8});
    return square ? QSizeF(1, aspect).scaled(room, Qt::KeepAspectRatio)
                  : room.boundedTo({2 * room.height(), 1.5 * room.width()});
}

TilePainter::TilePainter(const ImageTile& tile, QRectF cell, QRectF view, const QWidget& widget)
    : tile_(tile),
      view_(view),
      theme_(widget),
      font_(smallerFont(widget.font())),
      picture_({}, pictureSize(cell.size(), !tile.isSinogram(), theme_.em(), tile.aspect)) {
    picture_.moveCenter(cell.center() + QPointF(0, (titleRoom - barRoom) * theme_.em() / 2));
    picture_ = picture_.toRect();
}

QPointF TilePainter::placeAt(QPointF pixel) const {
    return {view_.left() + (pixel.x() - picture_.left()) / picture_.width() * view_.width(),
            view_.top() + (pixel.y() - picture_.top()) / picture_.height() * view_.height()};
}

QPointF TilePainter::pixelOf(QPointF place) const {
    return {picture_.left() + (place.x() - view_.left()) / view_.width() * picture_.width(),
            picture_.top() + (place.y() - view_.top()) / view_.height() * picture_.height()};
}

void TilePainter::paint(QPainter& painter, const QString& lengthUnit, std::optional<QPointF> pointer) const {
    const QRectF source = QTransform::fromScale(tile_.image.width(), tile_.image.height()).mapRect(view_);
    // Enlarged pixels stay sharp, so that nothing is shown that is not in the data.
    painter.setRenderHint(QPainter::SmoothPixmapTransform, source.width() > 0.6 * picture_.width());
    painter.drawImage(picture_, tile_.image, source);
    painter.setPen(theme_.colour(Ink::Muted, 0.4));
    painter.setBrush(Qt::NoBrush);
    painter.drawRect(picture_);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(tile_.caption ? font_ : bolderFont(font_));
    painter.setPen(theme_.colour(Ink::Text));
    Label::verbatim((tile_.caption ? tile_.caption->subject : tile_.title).toStdString())
        .draw(painter, picture_.topLeft() - QPointF(0, 0.55 * theme_.em()), Qt::AlignLeft,
              picture_.width() + 0.5 * theme_.em());
    painter.setFont(font_);
    paintColourBar(painter);
    if (pointer) {
        Label reading = Label::verbatim(readingAt(*pointer).toStdString());
        if (reading.width(font_) > picture_.width()) reading.text = reading.text.section(": ", 1);
        painter.setPen(theme_.colour(Ink::Text));
        reading.draw(painter, picture_.bottomLeft() + QPointF(0, 1.15 * theme_.em()), Qt::AlignLeft,
                     picture_.width());
    } else {
        paintScales(painter, lengthUnit);
    }
    paintGuides(painter);
    paintMarks(painter);
    if (tile_.caption && !tile_.caption->across.isEmpty()) {
        painter.setPen(qGray(tile_.image.pixel(tile_.image.rect().center())) > 127 ? Qt::black : Qt::white);
        painter.drawText(picture_, Qt::AlignCenter | Qt::TextWordWrap, tile_.caption->across);
    }
}

QString TilePainter::readingAt(QPointF place) const {
    const QPoint pixel = pixelAt(tile_.field, place);
    QStringList values{shortNumber(valueAt(tile_.field, pixel))};
    if (tile_.overlaid) values << shortNumber(valueAt(*tile_.overlaid, pixel));
    if (const auto& section = tile_.section) {
        return QObject::tr("slice %1, %2 %3: %4")
            .arg(section->firstSlice + static_cast<std::size_t>(pixel.y()))
            .arg(section->columns)
            .arg(pixel.x())
            .arg(values.front());
    }
    return QObject::tr("row %1, column %2: %3").arg(pixel.y()).arg(pixel.x()).arg(values.join(", "));
}

void TilePainter::paintColumnHead(QPainter& painter) const {
    if (!tile_.caption) return;
    const double em = theme_.em();
    const QPointF top = picture_.topLeft() - QPointF(0, (0.55 + columnHeadRoom) * em);
    const Label state = Label::verbatim(tile_.caption->state.toStdString());
    painter.setPen(theme_.colour(Ink::Text));
    painter.setFont(bolderFont(font_));
    Label::verbatim(tile_.caption->run.toStdString())
        .draw(painter, top, Qt::AlignLeft,
              picture_.width() - (state.text.isEmpty() ? 0 : state.width(font_) + 0.3 * em));
    painter.setFont(font_);
    Label::verbatim(tile_.caption->work.toStdString())
        .draw(painter, top + QPointF(0, columnHeadRoom / 2 * em), Qt::AlignLeft, picture_.width() + 0.5 * em);
    state.draw(painter, top + QPointF(picture_.width(), 0), Qt::AlignRight);
}

void TilePainter::paintColourBar(QPainter& painter) const {
    const double em = theme_.em();
    const QRectF bar(picture_.left(), picture_.bottom() + 0.2 * em, picture_.width(), 0.4 * em);
    QImage ramp(256, 1, QImage::Format_RGB32);
    for (int k = 0; k < ramp.width(); ++k) {
        const double share = k / 255.0;
        ramp.setPixel(
            k, 0,
            tile_.overlaid ? overlayColour(1 - 2 * share, 2 * share - 1) : colourAt(tableOf(tile_.map), share));
    }
    painter.drawImage(bar, ramp);
    painter.setPen(theme_.colour(Ink::Muted, 0.4));
    painter.setBrush(Qt::NoBrush);
    painter.drawRect(bar);
}

void TilePainter::paintScales(QPainter& painter, const QString& lengthUnit) const {
    painter.setPen(theme_.colour(Ink::Muted));
    const double y = picture_.bottom() + 1.15 * theme_.em();
    (tile_.overlaid ? Label::verbatim(tile_.field.channel) : shortNumber(tile_.range.least, 2))
        .draw(painter, {picture_.left(), y});
    (tile_.overlaid ? Label::verbatim(tile_.overlaid->channel) : shortNumber(tile_.range.most, 2))
        .draw(painter, {picture_.right(), y}, Qt::AlignRight);
    if (tile_.field.pixelSize > 0) paintScaleBar(painter, lengthUnit);
}

void TilePainter::paintScaleBar(QPainter& painter, const QString& unit) const {
    const double shown = view_.width() * static_cast<double>(tile_.field.columns()) * tile_.field.pixelSize;
    const std::vector<Tick> ticks = linearTicks({0, shown}, 8);
    if (ticks.size() < 2 || picture_.width() < 10 * theme_.em()) return;
    const Label text = Label::verbatim((ticks[1].text + " " + unit).toStdString());
    const double length = ticks[1].at / shown * picture_.width();
    const QPointF left(picture_.center().x() - (length + text.width(font_) + 5) / 2,
                       picture_.bottom() + 1.15 * theme_.em());
    painter.setPen(QPen(theme_.colour(Ink::Muted), 2, Qt::SolidLine, Qt::FlatCap));
    painter.drawLine(left, left + QPointF(length, 0));
    text.draw(painter, left + QPointF(length + 5, 0));
}

void TilePainter::paintGuides(QPainter& painter) const {
    painter.save();
    painter.setClipRect(picture_);
    painter.setBrush(Qt::NoBrush);
    for (const QRectF& band : tile_.struck) {
        const QRectF drawn(pixelOf(band.topLeft()), pixelOf(band.bottomRight()));
        const double margin = std::max(0.0, 1 - drawn.height() / 2);
        painter.fillRect(
            drawn.adjusted(0, -margin, 0, margin),
            QBrush(QColor(0xD5, 0x5E, 0, 200), drawn.height() > 12 ? Qt::BDiagPattern : Qt::SolidPattern));
    }
    painter.setPen(QPen(QColor(0x5F, 0xE0, 0xFF, 110), 1));
    for (const QLineF& guide : tile_.guides) painter.drawLine(pixelOf(guide.p1()), pixelOf(guide.p2()));
    if (const double radius = tile_.field.seenRadius / static_cast<double>(tile_.field.rows); radius > 0) {
        const QRectF seen(pixelOf({0.5 - radius, 0.5 - radius}), pixelOf({0.5 + radius, 0.5 + radius}));
        for (const QPen& pen : {QPen(QColor(0, 0, 0, 150), 1.5), QPen(QColor(0x5FE0FF), 1.5, Qt::DashLine)}) {
            painter.setPen(pen);
            painter.drawEllipse(seen);
        }
    }
    painter.restore();
}

void TilePainter::paintMarks(QPainter& painter) const {
    const std::size_t columns = tile_.field.columns();
    painter.setBrush(Qt::NoBrush);
    for (const Culprit& mark : tile_.marks) {
        const std::size_t row = mark.index / columns;
        const QPointF at =
            pixelOf({(static_cast<double>(mark.index % columns) + 0.5) / static_cast<double>(columns),
                     (static_cast<double>(row) + 0.5) / static_cast<double>(tile_.field.rows)});
        if (!picture_.contains(at)) continue;
        const double radius = (mark.blocksStep ? 0.7 : 0.45) * theme_.em();
        for (const QPen& pen : {QPen(Qt::black, 4), QPen(QColor(0x5FE0FF), 2)}) {
            painter.setPen(pen);
            mark.blocksStep ? painter.drawRect(QRectF(at - QPointF(radius, radius), at + QPointF(radius, radius)))
                            : painter.drawEllipse(at, radius, radius);
        }
    }
}

}  // namespace ipmscope
