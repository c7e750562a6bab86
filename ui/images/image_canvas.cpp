#include "ui/images/image_canvas.hpp"

#include <QApplication>
#include <QHelpEvent>
#include <QKeyEvent>
#include <QPainter>
#include <QToolTip>
#include <cmath>

#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {

ImageCanvas::ImageCanvas(const QString& objectName) {
    named(this, objectName, tr("Images; plus and minus zoom, and the arrow keys move the pointer"));
    setFocusPolicy(Qt::StrongFocus);
    setMouseTracking(true);
    click_.setSingleShot(true);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    setMinimumSize(160, 130);
}

void ImageCanvas::setTiles(std::vector<ImageTile> tiles, const QString& lengthUnit) {
    tiles_ = std::move(tiles);
    lengthUnit_ = lengthUnit;
    for (ImageTile& tile : tiles_) tile.colourIn();
    QString help =
        tr("Each picture is named for the material or the quantity that it shows. The bar below it gives the "
           "values of its colours.");
    if (!tiles_.empty() && tiles_.front().caption)
        help +=
            tr("\nAbove each column stand its run, the last outer iteration that it finished within the work, and "
               "the inner iterations up to there. The L2 error is ‖image − truth‖ / ‖truth‖.");
    setToolTip(tiles_.empty() ? QString() : plainTooltip(help));
    if (std::max(active_, pointed_) >= tiles_.size()) {
        active_ = pointed_ = 0;
        pointer_.reset();
        anchor_.reset();
    }
    update();
}

std::vector<const ImageTile*> ImageCanvas::linkedTiles() const {
    std::vector<const ImageTile*> linked;
    for (const ImageTile& tile : tiles_) {
        if (tile.isSinogram() == tiles_[active_].isSinogram()) linked.push_back(&tile);
    }
    return linked;
}

double ImageCanvas::headRoom() const {
    return !tiles_.empty() && tiles_.front().caption ? TilePainter::columnHeadRoom * Theme(*this).em() : 0;
}

bool ImageCanvas::hasRoomForTwoPairs() const {
    const double em = Theme(*this).em();
    const double room = height() - TilePainter::columnHeadRoom * em;
    const auto side = [&](QSizeF cell) { return TilePainter::pictureSize(cell, true, em).width(); };
    return std::max(side({width() / 2.0, room / 2}), side({width() / 4.0, room})) >= 7.3 * em;
}

double ImageCanvas::sideWith(int columns, QSize size) const {
    const int rows = std::max(1, (static_cast<int>(tiles_.size()) + columns - 1) / columns);
    const QSizeF cell(1.0 * size.width() / columns, (size.height() - headRoom()) / rows);
    return TilePainter::pictureSize(cell, true, Theme(*this).em()).width();
}

int ImageCanvas::columnsIn(QSize size) const {
    const auto count = static_cast<int>(tiles_.size());
    // The pictures of two runs come in pairs, which stay together.
    const int step = count > 1 && tiles_.front().caption ? 2 : 1;
    int best = step;
    for (int columns = 2 * step; columns <= count; columns += step)
        best = sideWith(columns, size) > sideWith(best, size) ? columns : best;
    return best;
}

TilePainter ImageCanvas::painterOf(std::size_t index) const {
    const int columns = columnsIn(size());
    const int rows = (static_cast<int>(tiles_.size()) + columns - 1) / columns;
    QSizeF cell(1.0 * width() / columns, (height() - headRoom()) / rows);
    // Pictures that are to be compared stay close together, however much room there is.
    const double em = Theme(*this).em();
    const bool square = std::ranges::none_of(tiles_, &ImageTile::isSinogram);
    const double tallest = std::ranges::max_element(tiles_, {}, &ImageTile::aspect)->aspect;
    cell = cell.boundedTo(TilePainter::pictureSize(cell, square, em, tallest) + QSizeF(1.2 * em, 3.4 * em));
    const auto [row, column] = std::div(static_cast<int>(index), columns);
    const QPointF corner(width() / 2.0 + (column - columns / 2.0) * cell.width(),
                         (height() + headRoom()) / 2 + (row - rows / 2.0) * cell.height());
    return {tiles_[index], {corner, cell}, views_.at(tiles_[index].isSinogram() ? 1 : 0), *this};
}

std::optional<std::size_t> ImageCanvas::tileAt(QPointF pixel) const {
    for (std::size_t index = 0; index < tiles_.size(); ++index) {
        if (painterOf(index).picture().contains(pixel)) return index;
    }
    return std::nullopt;
}

void ImageCanvas::setTool(Tool tool) {
    tool_ = tool;
    anchor_.reset();
    // Something to start from, across the middle.
    if (tool != Tool::Line || !line_)
        line_ = tool == Tool::Line ? std::optional(QLineF(0.02, 0.5, 0.98, 0.5)) : std::nullopt;
    editor_.cancel();
    setCursor(pans() ? Qt::ArrowCursor : Qt::CrossCursor);
    update();
    emit selectionChanged();
}

void ImageCanvas::resetView() {
    views_.fill({0, 0, 1, 1});
    update();
}

void ImageCanvas::setView(std::size_t index, QRectF view) {
    view.moveTo(std::clamp(view.left(), 0.0, 1 - view.width()), std::clamp(view.top(), 0.0, 1 - view.height()));
    viewOf(index) = view;
    update();
}

void ImageCanvas::zoom(std::size_t index, double factor, QPointF about) {
    const QRectF view = viewOf(index);
    const double side = std::clamp(view.width() / factor,
                                   std::min(1.0, 6.0 / static_cast<double>(tiles_[index].field.columns())), 1.0);
    setView(index, {about - (about - view.topLeft()) * side / view.width(), QSizeF(side, side)});
}

void ImageCanvas::point(std::size_t index, QPointF place) {
    pointed_ = index;
    pointer_ = {std::clamp(place.x(), 0.0, 1.0), std::clamp(place.y(), 0.0, 1.0)};
    if (editsRegions() && !isPanning_) editor_.moveTo(*pointer_);
    if (anchor_ && tool_ == Tool::Line && !isPanning_) {
        line_ = {*anchor_, *pointer_};
        emit selectionChanged();
    }
    setAccessibleDescription(painterOf(index).readingAt(*pointer_));
    update();
    emit pointerMoved();
}

void ImageCanvas::paint(QPainter& painter) const {
    for (std::size_t index = 0; index < tiles_.size(); ++index) {
        const bool isPointedAt = tiles_[index].isSinogram() == tiles_[pointed_].isSinogram();
        painterOf(index).paint(painter, lengthUnit_, isPointedAt ? pointer_ : std::nullopt);
        if (std::cmp_less(index, columnsIn(size()))) painterOf(index).paintColumnHead(painter);
        paintOverlays(painter, index);
    }
}

void ImageCanvas::paintOverlays(QPainter& painter, std::size_t index) const {
    const TilePainter tile = painterOf(index);
    painter.save();
    painter.setClipRect(tile.picture());
    painter.setBrush(Qt::NoBrush);
    if ((tool_ == Tool::Regions || tool_ == Tool::ShowRegions) && !tiles_[index].isSinogram())
        editor_.paint(painter, tile, tiles_[index].section ? tiles_[index].section->plane : Region::Plane::Slice,
                      tool_ == Tool::Regions);
    for (const QPen& pen : {QPen(QColor(0, 0, 0, 170), 3.5), QPen(QColor(0xFFC233), 1.5)}) {
        painter.setPen(pen);
        if (line_ && tiles_[index].isSinogram() == activeTile()->isSinogram()) {
            const QLineF drawn(tile.pixelOf(line_->p1()), tile.pixelOf(line_->p2()));
            painter.drawLine(drawn);
            painter.drawEllipse(drawn.p1(), 1.5, 1.5);
        }
        if (pointer_ && tiles_[index].isSinogram() == tiles_[pointed_].isSinogram())
            painter.drawEllipse(tile.pixelOf(*pointer_), 3, 3);
    }
    painter.setPen(QPen(palette().highlight(), 3));
    if (hasFocus() && index == active_) painter.drawRect(tile.picture());
    painter.restore();
}

/// Over a picture, a tooltip would hide what the user is looking at.
bool ImageCanvas::event(QEvent* event) {
    // Elsewhere these keys are the window's, and would delete a run or turn to another solve.
    if (const auto* key = event->type() == QEvent::ShortcutOverride ? static_cast<QKeyEvent*>(event) : nullptr;
        key != nullptr && editsRegions() &&
        (key->key() == Qt::Key_Delete || !arrowStep(*key).isNull() ||
         (key->key() == Qt::Key_Escape && editor_.isDrawing())))
        event->accept();
    if (event->type() != QEvent::ToolTip || !tileAt(static_cast<QHelpEvent*>(event)->pos()))
        return QWidget::event(event);
    QToolTip::hideText();
    return true;
}

void ImageCanvas::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    paint(painter);
}

Drawing ImageCanvas::drawingOf(const std::vector<ImageTile>& tiles, const QString& heading) const {
    const bool isPaired = !tiles.empty() && tiles.front().caption;
    const int columns = tiles.size() == 4 || isPaired ? 2 : std::clamp(static_cast<int>(tiles.size()), 1, 3);
    const int rows = (static_cast<int>(tiles.size()) + columns - 1) / columns;
    const int top = heading.isEmpty() ? 0 : 24;
    const auto heightFor = [=](int width) { return top + (isPaired ? 32 : 0) + rows * (width / columns + 45); };
    std::vector<ImageTile> printed = tiles;
    for (ImageTile& tile : printed) {
        if (tile.caption) tile.caption->run = tile.caption->runInPrint;
    }
    return {{400 * columns, heightFor(400 * columns)},
            [printed, heading, top, unit = lengthUnit_, views = views_,
             tool = tool_ == Tool::Regions ? Tool::ShowRegions : tool_, line = line_, editor = editor_,
             active = active_](QPainter& painter, QSize sheet) {
                ImageCanvas figure({});
                dressForPrint(figure, sheet - QSize(0, top));
                std::tie(figure.tiles_, figure.lengthUnit_, figure.views_, figure.tool_, figure.line_,
                         figure.editor_, figure.active_) =
                    std::tie(printed, unit, views, tool, line, editor, active);
                painter.save();
                painter.setFont(smallerFont(figure.font()));
                painter.setPen(Theme(figure).colour(Ink::Text));
                if (top > 0)
                    Label::verbatim(heading.toStdString())
                        .draw(painter, {sheet.width() / 2.0, top / 2.0}, Qt::AlignHCenter, sheet.width());
                painter.translate(0, top);
                figure.paint(painter);
                painter.restore();
            },
            heightFor};
}

}  // namespace ipmscope
