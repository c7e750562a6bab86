#include "ui/plots/plot_pane.hpp"

#include <QGraphicsLayout>
#include <QToolTip>
#include <cmath>

#include "ui/plots/pane_painter.hpp"

namespace ipmscope {

PlotPane::PlotPane(QWidget* parent) : QChartView(parent), series_(*chart()) {
    setFrameShape(QFrame::NoFrame);
    setRenderHint(QPainter::Antialiasing);
    setViewportUpdateMode(QGraphicsView::FullViewportUpdate);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    setFocusPolicy(Qt::NoFocus);
    setAcceptDrops(false);
    chart()->legend()->hide();
    chart()->setBackgroundVisible(false);
    chart()->setMargins({});
    chart()->layout()->setContentsMargins(0, 0, 0, 0);
    // Nothing is looked up by its place, and all of it moves.
    scene()->setItemIndexMethod(QGraphicsScene::NoIndex);
}

void PlotPane::withdraw() {
    frame_.reset();
    pressedAt_.reset();
    hide();
}

void PlotPane::present(const PaneState& state) {
    frame_.emplace(state, *this);
    setObjectName(state.pane->id);
    setAccessibleName(state.pane->title.text);
    setAccessibleDescription(state.pane->meaning);
    setGeometry(state.place);
    show();
    series_.show(*frame_);
    ring_.reset();
    viewport()->update();
}

void PlotPane::setCursorAt(std::optional<double> x, const PaneModel* readPane) {
    frame_->state.cursor = x;
    frame_->state.readPane = readPane;
    viewport()->update();
}

/// They are noted in painting, so that each lies where its thing is drawn.
std::vector<Hint> PlotPane::hints() const {
    if (!frame_) return {};
    QImage nowhere(1, 1, QImage::Format_RGB32);
    QPainter painter(&nowhere);
    PanePainter pane(*frame_, painter);
    pane.paintBehind();
    pane.paintOver();
    std::vector<Hint> hints = pane.hints();
    std::erase_if(hints, [](const Hint& hint) {
        return hint.place.isEmpty() || (hint.name.text.isEmpty() && hint.meaning.isEmpty());
    });
    std::ranges::stable_sort(hints, {}, [](const Hint& hint) { return hint.place.center().y(); });
    return hints;
}

void PlotPane::setRing(std::optional<QRectF> around) {
    if (std::exchange(ring_, around) != around) viewport()->update();
}

void PlotPane::drawBackground(QPainter* painter, const QRectF& /*exposed*/) {
    if (frame_) PanePainter(*frame_, *painter).paintBehind();
}

void PlotPane::drawForeground(QPainter* painter, const QRectF& /*exposed*/) {
    if (frame_) PanePainter(*frame_, *painter).paintOver();
    if (!ring_) return;
    painter->setPen(QPen(palette().highlight(), 1.5));
    painter->setBrush(Qt::NoBrush);
    painter->drawRoundedRect(ring_->adjusted(-2, 0, 2, 0) & QRectF(rect()).adjusted(1, 1, -1, -1), 3, 3);
}

void PlotPane::resizeEvent(QResizeEvent* event) {
    QChartView::resizeEvent(event);
    setMinimumSize(0, 0);
}

bool PlotPane::viewportEvent(QEvent* event) {
    if (event->type() == QEvent::Leave) emit hovered(std::nullopt);
    if (event->type() != QEvent::ToolTip) return QChartView::viewportEvent(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    std::vector<Hint> under = hints();
    std::erase_if(under, [&](const Hint& hint) { return !hint.place.contains(help->pos()); });
    const auto smallest = std::ranges::min_element(
        under, {}, [](const Hint& hint) { return hint.place.width() * hint.place.height(); });
    if (smallest == under.end()) return false;
    QToolTip::showText(help->globalPos(), smallest->asRichText(), viewport(), smallest->place.toAlignedRect());
    return true;
}

std::optional<PlotPane::Grip> PlotPane::gripAt(QPointF position) const {
    constexpr double reach = 6;
    if (position.x() < frame_->area.left() - reach || position.x() > frame_->area.right()) return std::nullopt;
    for (const Guide& level : frame_->state.pane->levels) {
        if (!level.handle.isEmpty() && std::abs(frame_->pixelOfValue(level.at) - position.y()) <= reach)
            return Grip{level.handle, Qt::Vertical};
    }
    for (const Guide& mark : frame_->state.plot->marks) {
        if (!mark.handle.isEmpty() && std::abs(frame_->pixelOfX(mark.at) - position.x()) <= reach)
            return Grip{mark.handle, Qt::Horizontal};
    }
    return std::nullopt;
}

void PlotPane::dragGrip(QPointF position, bool released) {
    emit dragged(grip_->handle,
                 grip_->moves == Qt::Vertical ? frame_->valueAt(position.y()) : frame_->xAt(position.x()),
                 released);
}

void PlotPane::mousePressEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton || !frame_) return;
    pressedAt_ = event->position();
    grip_ = gripAt(event->position());
    moved_ = false;
}

void PlotPane::mouseMoveEvent(QMouseEvent* event) {
    if (!frame_) return;
    const QPointF position = event->position();
    if (!pressedAt_) {
        const std::optional<Grip> grip = gripAt(position);
        viewport()->setCursor(grip ? (grip->moves == Qt::Vertical ? Qt::SizeVerCursor : Qt::SizeHorCursor)
                                   : Qt::ArrowCursor);
        const double x = frame_->xAt(position.x());
        emit hovered(frame_->state.x.contains(x) ? std::optional(x) : std::nullopt);
        return;
    }
    moved_ = moved_ || (position - *pressedAt_).manhattanLength() > 3;
    if (!moved_) return;
    if (grip_) return dragGrip(position, false);
    const double shift = frame_->xAt(pressedAt_->x()) - frame_->xAt(position.x());
    pressedAt_ = position;
    emit panned(shift);
}

void PlotPane::mouseReleaseEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton || !std::exchange(pressedAt_, std::nullopt)) return;
    if (moved_ && grip_) dragGrip(event->position(), true);
    if (!moved_ && frame_ && frame_->area.contains(event->position())) {
        emit clicked(frame_->xAt(event->position().x()), frame_->valueAt(event->position().y()));
    }
}

void PlotPane::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    emit doubleClicked();
}

void PlotPane::wheelEvent(QWheelEvent* event) {
    if (frame_) emit zoomed(std::exp2(event->angleDelta().y() / 360.0), frame_->xAt(event->position().x()));
}

void PlotPane::contextMenuEvent(QContextMenuEvent* event) {
    event->ignore();
}

}  // namespace ipmscope
