#include <QApplication>
#include <QMouseEvent>

#include "ui/images/image_canvas.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {

void ImageCanvas::editRegions(const std::function<QString(RegionEditor&)>& change) {
    if (const QString what = change(editor_); !what.isEmpty()) emit regionsEdited(what);
    update();
    emit selectionChanged();
}

QPointF ImageCanvas::reachIn(std::size_t index) const {
    const TilePainter tile = painterOf(index);
    return tile.placeAt({5, 5}) - tile.placeAt({0, 0});
}

bool ImageCanvas::editByKey(const QKeyEvent& event, QPointF here, QPointF shift) {
    const auto edit = [this](const std::function<QString(RegionEditor&)>& change) {
        editRegions(change);
        return true;
    };
    if (!shift.isNull())
        return event.modifiers().testFlag(Qt::AltModifier) &&
               edit([&](RegionEditor& own) { return own.shiftSelected(shift); });
    switch (event.key()) {
    case Qt::Key_Delete:
    case Qt::Key_Backspace: return edit(&RegionEditor::removeSelected);
    case Qt::Key_Return:
    case Qt::Key_Enter: return edit(&RegionEditor::closeOutline);
    case Qt::Key_Escape: return editor_.cancel() && edit([](RegionEditor&) { return QString(); });
    case Qt::Key_Space:
        return edit([&](RegionEditor& own) {
            const bool ends = own.isDrawing();
            if (!own.isDrawingBox()) own.press(here, {}, true);
            return ends ? own.release(true) : QString();
        });
    default: return false;
    }
}

void ImageCanvas::focusInEvent(QFocusEvent* event) {
    QWidget::focusInEvent(event);
    emit activated();
}

void ImageCanvas::mousePressEvent(QMouseEvent* event) {
    const std::optional<std::size_t> index = tileAt(event->position());
    if (!index || (event->button() != Qt::LeftButton && event->button() != Qt::MiddleButton)) return;
    isPanning_ = event->button() == Qt::MiddleButton;
    active_ = *index;
    anchor_ = painterOf(active_).placeAt(event->position());
    pressedAt_ = event->position();
    if (editsRegions() && !isPanning_)
        editor_.press(*anchor_, reachIn(active_), event->modifiers().testFlag(Qt::ShiftModifier));
    emit activated();
    update();
    emit selectionChanged();
}

void ImageCanvas::mouseMoveEvent(QMouseEvent* event) {
    const std::optional<std::size_t> index =
        anchor_ && !tiles_.empty() ? std::optional(active_) : tileAt(event->position());
    if (!index) return leaveEvent(event);
    constexpr double slipOfClick = 4;
    if (pressedAt_ && (event->position() - *pressedAt_).manhattanLength() > slipOfClick) pressedAt_.reset();
    if (anchor_ && pans())
        setView(*index, viewOf(*index).translated(*anchor_ - painterOf(*index).placeAt(event->position())));
    point(*index, painterOf(*index).placeAt(event->position()));
    if (!editsRegions() || anchor_) return;
    constexpr std::array cursors{Qt::CrossCursor, Qt::OpenHandCursor, Qt::SizeAllCursor};
    const bool drawsAnew = event->modifiers().testFlag(Qt::ShiftModifier);
    setCursor(cursors.at(drawsAnew ? 0 : static_cast<std::size_t>(editor_.gripAt(*pointer_, reachIn(*index)))));
}

void ImageCanvas::mouseReleaseEvent(QMouseEvent* /*event*/) {
    const std::optional<QPointF> place = std::exchange(anchor_, std::nullopt);
    const bool isClick = std::exchange(pressedAt_, std::nullopt).has_value();
    if (std::exchange(isPanning_, false) || !place || tiles_.empty()) return;
    if (editsRegions()) return editRegions([&](RegionEditor& own) { return own.release(!isClick); });
    if (!isClick || !pans()) return;
    if (viewOf(active_).width() >= 1) return emit clicked(active_, *place);
    click_.disconnect();
    click_.callOnTimeout(this, [this, tile = active_, at = *place] { emit clicked(tile, at); });
    click_.start(QApplication::doubleClickInterval());
}

void ImageCanvas::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    if (editor_.isDrawing()) return editRegions(&RegionEditor::closeOutline);
    click_.stop();
    resetView();
}

void ImageCanvas::leaveEvent(QEvent* /*event*/) {
    if (!std::exchange(pointer_, std::nullopt)) return;
    update();
    emit pointerMoved();
}

void ImageCanvas::wheelEvent(QWheelEvent* event) {
    if (const auto index = tileAt(event->position()))
        zoom(*index, std::exp2(event->angleDelta().y() / 300.0), painterOf(*index).placeAt(event->position()));
}

void ImageCanvas::keyPressEvent(QKeyEvent* event) {
    if (tiles_.empty()) return QWidget::keyPressEvent(event);
    const QRectF view = viewOf(active_);
    const QPointF here = pointer_.value_or(view.center());
    const QPointF step = QPointF(arrowStep(*event)) * (event->modifiers().testFlag(Qt::ShiftModifier) ? 10 : 1);
    const Field& field = tiles_[active_].field;
    const QPointF shift(step.x() / static_cast<double>(field.columns()),
                        step.y() / static_cast<double>(field.rows));
    if (editsRegions() && editByKey(*event, here, shift)) return;
    if (!shift.isNull()) {
        if (!view.contains(here + shift)) setView(active_, view.translated(shift));
        return point(active_, here + shift);
    }
    switch (event->key()) {
    case Qt::Key_Plus:
    case Qt::Key_Equal: return zoom(active_, 1.5, here);
    case Qt::Key_Minus: return zoom(active_, 1 / 1.5, here);
    case Qt::Key_Escape:
        // With no zoom to undo, the key may close a dialog.
        event->setAccepted(view.width() < 1);
        return resetView();
    case Qt::Key_Space:
        anchor_ = anchor_ || pans() ? std::nullopt : std::optional(here);
        if (pans()) emit clicked(active_, here);
        return;
    case Qt::Key_PageDown:
        active_ = (active_ + 1) % tiles_.size();
        update();
        return emit selectionChanged();
    default: QWidget::keyPressEvent(event);
    }
}

}  // namespace ipmscope
