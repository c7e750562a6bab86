#include "ui/images/tools/region_painter.hpp"

#include <QPainter>
#include <QPainterPath>

namespace ipmscope {
namespace {

/// Each side of a pixel whose neighbour there lacks the label.
QPainterPath outlineOfLabelled(const LabelledPixels& labelled, const TilePainter& tile) {
    const auto side = static_cast<int>(labelled.side);
    const auto has = [&](int row, int column) {
        return row >= 0 && column >= 0 && column < side &&
               std::ranges::binary_search(labelled.pixels, static_cast<std::uint32_t>(row * side + column));
    };
    QPainterPath path;
    const auto addSide = [&](int row, int column, int down, int across) {
        path.moveTo(tile.pixelOf(QPointF(column, row) / side));
        path.lineTo(tile.pixelOf(QPointF(column + across, row + down) / side));
    };
    for (const std::uint32_t pixel : labelled.pixels) {
        const auto [row, column] = std::div(static_cast<int>(pixel), side);
        if (!has(row - 1, column)) addSide(row, column, 0, 1);
        if (!has(row + 1, column)) addSide(row + 1, column, 0, 1);
        if (!has(row, column - 1)) addSide(row, column, 1, 0);
        if (!has(row, column + 1)) addSide(row, column + 1, 1, 0);
    }
    return path;
}

QPainterPath outlineOf(const Region& region, const TilePainter& tile, QRectF box) {
    if (region.labelled) return outlineOfLabelled(*region.labelled, tile);
    QPainterPath path;
    if (region.shape == Region::Shape::Polygon) {
        QPolygonF polygon;
        for (const Place corner : region.corners) polygon << tile.pixelOf({corner.x, corner.y});
        path.addPolygon(polygon);
        path.closeSubpath();
        return path;
    }
    region.shape == Region::Shape::Rectangle ? path.addRect(box) : path.addEllipse(box);
    if (region.shape == Region::Shape::Ring)
        path.addEllipse(box.center(), Region::hole * box.width() / 2, Region::hole * box.height() / 2);
    return path;
}

QRectF boxOf(const Region& region, const TilePainter& tile) {
    const auto [least, most] = region.bounds();
    return {tile.pixelOf({least.x, least.y}), tile.pixelOf({most.x, most.y})};
}

QColor colourOfRegion(const Region& region, bool isSelected) {
    if (isSelected) return {0xFFC233};
    return region.shape == Region::Shape::Ring ? 0xB6F27A : 0x5FE0FF;
}

}  // namespace

void paintOutline(QPainter& painter, const TilePainter& tile, const Region& region, bool isSelected) {
    const QRectF box = boxOf(region, tile);
    const QColor colour = colourOfRegion(region, isSelected);
    const QPainterPath outline = outlineOf(region, tile, box);
    if (region.shape == Region::Shape::Ring)
        painter.fillPath(outline, QColor(colour.red(), colour.green(), colour.blue(), 45));
    painter.strokePath(outline, QPen(QColor(0, 0, 0, 170), 3));
    painter.strokePath(outline, QPen(colour, 1.4));
}

void paintName(QPainter& painter, const TilePainter& tile, const Region& region, bool isSelected) {
    const QRectF box = boxOf(region, tile);
    const QRectF picture = tile.picture();
    if (!picture.intersects(box)) return;
    const Label name = Label::verbatim(region.name);
    const QSizeF size(std::min(name.width(painter.font()), picture.width() / 2) + 6,
                      painter.fontMetrics().height());
    // A ring's name stands below it, clear of that of the region inside.
    const double top = region.shape == Region::Shape::Ring ? box.bottom() + 2 : box.top() - size.height() - 2;
    const QRectF tag(
        {std::max(picture.left(), std::min(box.center().x() - size.width() / 2, picture.right() - size.width())),
         std::max(picture.top(), std::min(top, picture.bottom() - size.height()))},
        size);
    painter.fillRect(tag, QColor(0, 0, 0, 190));
    painter.setPen(colourOfRegion(region, isSelected));
    name.draw(painter, tag.center(), Qt::AlignHCenter, size.width() - 5);
}

}  // namespace ipmscope
