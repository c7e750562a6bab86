#include "ui/plots/plot_pane.hpp"

#include <QGraphicsLayout>
#include <QLineSeries>
#include <QToolTip>
#include <QValueAxis>
#include <cmath>

#include "ui/plots/plot_geometry.hpp"

namespace ipmscope {

PlotPane::PlotPane(QWidget* parent) : QChartView(parent), xAxis_(new QValueAxis), yAxis_(new QValueAxis) {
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
    // The axes always run from 0 to 1: Qt Charts ignores changes to a range that are small in absolute terms.
    for (const auto& [axis, side] : {std::pair(xAxis_, Qt::AlignBottom), std::pair(yAxis_, Qt::AlignLeft)}) {
        axis->setVisible(false);
        chart()->addAxis(axis, side);
        axis->setRange(0, 1);
    }
}

void PlotPane::withdraw() {
    state_ = {};
    painter_.reset();
    pressedAt_.reset();
    hide();
}

void PlotPane::present(const PaneState& state, QRect place) {
    state_ = state;
    setObjectName(state.pane->id);
    setAccessibleName(state.pane->title.text);
    setGeometry(place);
    show();
    updateLines();
}

void PlotPane::setCursorAt(std::optional<double> x) {
    state_.cursor = x;
    painter_.emplace(state_, *this);
    viewport()->update();
}

void PlotPane::updateLines() {
    if (state_.pane == nullptr) return;
    painter_.emplace(state_, *this);
    if (chart()->plotArea() != painter_->area()) {
        chart()->setPlotArea(painter_->area());
        chart()->layout()->activate();
    }
    laterPieces_.clear();
    std::size_t used = 0;
    for (const Curve& curve : state_.pane->curves) {
        if (!curve.hasLine()) continue;
        const double fade = curve.fadesAt.value_or(state_.x.most);
        setLine(used++, curve, {state_.x.least, std::min(fade, state_.x.most)}, 1);
        if (fade < state_.x.most)
            setLine(used++, curve, {std::max(fade, state_.x.least), state_.x.most},
                    state_.printedLegend ? 0.6 : 0.42);
    }
    for (; used < lines_.size(); ++used) lines_[used]->hide();
    viewport()->update();
}

void PlotPane::setLine(std::size_t index, const Curve& curve, Range x, double strength) {
    if (index == lines_.size()) {
        auto* added = lines_.emplace_back(new QLineSeries);
        chart()->addSeries(added);
        added->attachAxis(xAxis_);
        added->attachAxis(yAxis_);
    }
    const Range y = painter_->y();
    std::vector<QList<QPointF>> pieces =
        visibleLines(curve, state_.pane->logarithmic, x, y, static_cast<int>(painter_->area().width()) / 2);
    qsizetype drawn = 0;
    for (QList<QPointF>& piece : pieces) {
        for (QPointF& point : piece) point = {state_.x.share(point.x()), y.share(point.y())};
        drawn += piece.size();
    }

    const Theme theme(*this);
    // A wide or dashed pen is slow on a jagged line, and shows no more.
    const bool dense = curve.points.size() > 1500 && static_cast<double>(drawn) > painter_->area().width() / 2;
    QLineSeries* line = lines_[index];
    line->setName(curve.name.text);
    line->setPen(QPen(theme.tint(curve.stroke.ink, (curve.isBroad ? 0.6 : 1) * strength),
                      dense ? 1 : (curve.isBroad ? 3 : 1) * theme.lineWidth(),
                      dense ? Qt::SolidLine : curve.stroke.dash, Qt::SquareCap, Qt::BevelJoin));
    const QList<QPointF> points = pieces.empty() ? QList<QPointF>() : pieces.front();
    for (std::size_t k = 1; k < pieces.size(); ++k) laterPieces_.emplace_back(line->pen(), pieces[k]);
    if (points != line->points()) line->replace(points);
    line->show();
}

void PlotPane::drawBackground(QPainter* painter, const QRectF& /*exposed*/) {
    if (painter_) painter_->paintBehind(*painter);
}

void PlotPane::drawForeground(QPainter* painter, const QRectF& /*exposed*/) {
    if (!painter_) return;
    const QRectF area = painter_->area();
    const QTransform toPixels(area.width(), 0, 0, -area.height(), area.left(), area.bottom());
    for (const auto& [pen, piece] : laterPieces_) {
        painter->setPen(pen);
        painter->drawPolyline(toPixels.map(piece));
    }
    painter_->paintOver(*painter);
}

void PlotPane::resizeEvent(QResizeEvent* event) {
    QChartView::resizeEvent(event);
    setMinimumSize(0, 0);
    updateLines();
}

bool PlotPane::viewportEvent(QEvent* event) {
    if (event->type() == QEvent::Leave) emit hovered(std::nullopt);
    if (event->type() != QEvent::ToolTip) return QChartView::viewportEvent(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    const Curve* curve = painter_ ? painter_->legendEntryAt(help->pos()) : nullptr;
    QString text;
    if (curve != nullptr) text = plainTooltip(curve->meaning.isEmpty() ? curve->name.text : curve->meaning);
    QToolTip::showText(help->globalPos(), text, this);
    return true;
}

std::optional<PlotPane::Grip> PlotPane::gripAt(QPointF position) const {
    constexpr double reach = 6;
    if (position.x() < painter_->area().left() - reach || position.x() > painter_->area().right())
        return std::nullopt;
    for (const Guide& level : state_.pane->levels) {
        if (!level.handle.isEmpty() && std::abs(painter_->pixelOfValue(level.at) - position.y()) <= reach)
            return Grip{level.handle, Qt::Vertical};
    }
    for (const Guide& mark : state_.plot->marks) {
        if (!mark.handle.isEmpty() && std::abs(painter_->pixelOfX(mark.at) - position.x()) <= reach)
            return Grip{mark.handle, Qt::Horizontal};
    }
    return std::nullopt;
}

void PlotPane::dragGrip(QPointF position, bool released) {
    emit dragged(grip_->handle,
                 grip_->moves == Qt::Vertical ? painter_->valueAt(position.y()) : painter_->xAt(position.x()),
                 released);
}

void PlotPane::mousePressEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton || !painter_) return;
    pressedAt_ = event->position();
    grip_ = gripAt(event->position());
    moved_ = false;
}

void PlotPane::mouseMoveEvent(QMouseEvent* event) {
    if (!painter_) return;
    const QPointF position = event->position();
    if (!pressedAt_) {
        const std::optional<Grip> grip = gripAt(position);
        viewport()->setCursor(grip ? (grip->moves == Qt::Vertical ? Qt::SizeVerCursor : Qt::SizeHorCursor)
                                   : Qt::ArrowCursor);
        const double x = painter_->xAt(position.x());
        emit hovered(state_.x.contains(x) ? std::optional(x) : std::nullopt);
        return;
    }
    moved_ = moved_ || (position - *pressedAt_).manhattanLength() > 3;
    if (!moved_) return;
    if (grip_) return dragGrip(position, false);
    const double shift = painter_->xAt(pressedAt_->x()) - painter_->xAt(position.x());
    pressedAt_ = position;
    emit panned(shift);
}

void PlotPane::mouseReleaseEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton || !std::exchange(pressedAt_, std::nullopt)) return;
    if (moved_ && grip_) dragGrip(event->position(), true);
    if (!moved_ && painter_->area().contains(event->position())) {
        emit clicked(painter_->xAt(event->position().x()), painter_->valueAt(event->position().y()));
    }
}

void PlotPane::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    emit doubleClicked();
}

void PlotPane::wheelEvent(QWheelEvent* event) {
    if (painter_) emit zoomed(std::exp2(event->angleDelta().y() / 360.0), painter_->xAt(event->position().x()));
}

void PlotPane::contextMenuEvent(QContextMenuEvent* event) {
    event->ignore();
}

}  // namespace ipmscope
