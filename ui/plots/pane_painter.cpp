#include "ui/plots/pane_painter.hpp"

#include <QObject>
#include <QPainter>
#include <algorithm>
#include <cmath>

#include "ui/plots/pane_legend.hpp"
#include "ui/plots/plot_geometry.hpp"

namespace ipmscope {

PanePainter::PanePainter(const PaneFrame& frame, QPainter& painter)
    : frame_(frame), state_(frame.state), theme_(frame.theme), area_(frame.area), painter_(painter) {
    painter.setFont(frame.font);
}

void PanePainter::paintBehind() {
    painter_.fillRect(frame_.bounds, theme_.paper());
    if (state_.isWatched) {
        painter_.fillRect(frame_.bounds, theme_.colour(Ink::Orange, 0.09));
        painter_.fillRect(QRectF(0, 0, 4, frame_.bounds.height()), theme_.colour(Ink::Orange));
    }
    if (const std::optional<Range>& shaded = state_.plot->shaded) {
        const QRectF band = area_ & QRectF(QPointF(frame_.pixelOfX(shaded->least), area_.top()),
                                           QPointF(frame_.pixelOfX(shaded->most), area_.bottom()));
        painter_.fillRect(band, theme_.colour(Ink::Muted, 0.14));
        hints_.push_back({band, QObject::tr("Shaded"), state_.plot->shadedMeaning});
    }
    painter_.setRenderHint(QPainter::Antialiasing, state_.printedLegend.has_value());
    if (!state_.plot->isBare) paintGrid();
    painter_.setRenderHint(QPainter::Antialiasing);
}

void PanePainter::paintGrid() {
    // Unsmoothed, they are sharper and far quicker to draw.
    const auto drawGridLine = [this](const QLineF& line) {
        const bool smooths = painter_.testRenderHint(QPainter::Antialiasing);
        painter_.setRenderHint(QPainter::Antialiasing, false);
        painter_.setPen(theme_.grid());
        painter_.drawLine(line);
        painter_.setRenderHint(QPainter::Antialiasing, smooths);
    };
    const double em = theme_.em();
    const QColor ink = theme_.colour(state_.printedLegend ? Ink::Text : Ink::Muted);
    for (const Tick& tick : valueTicks(state_.y, state_.pane->logarithmic, area_.height() / em)) {
        const double y = frame_.pixelOfAxis(tick.at);
        drawGridLine({area_.left(), y, area_.right(), y});
        painter_.setPen(ink);
        const double lowest = std::max(0.4 * em, frame_.bounds.bottom() - 0.4 * em);
        Label(tick.text).draw(painter_, {area_.left() - 0.35 * em, std::clamp(y, 0.4 * em, lowest)},
                              Qt::AlignRight);
    }
    hints_.emplace_back(hintOfPane(*state_.pane, {QPointF(0, area_.top()), area_.bottomLeft()})).isOnTour = false;

    const int columns = std::max(2, static_cast<int>(area_.width() / ((state_.printedLegend ? 2.4 : 3.2) * em)));
    const double labelY = area_.bottom() + 0.7 * em;
    for (const Tick& tick : state_.plot->exponentX ? logTicks(state_.x, columns)
                                                   : linearTicks(state_.x, columns, state_.plot->integerX)) {
        const double x = frame_.pixelOfX(tick.at);
        drawGridLine({x, area_.top(), x, area_.bottom()});
        painter_.setPen(ink);
        const Label label(tick.text);
        if (state_.isLast && x + label.width(frame_.font) / 2 < area_.right() + 0.25 * em)
            label.draw(painter_, {x, labelY}, Qt::AlignHCenter);
    }
    if (!state_.isLast) return;
    const Label& label = state_.plot->xLabel;
    if (state_.printedLegend)
        return label.draw(painter_, {area_.center().x(), labelY + em}, Qt::AlignHCenter, area_.width());
    const double left = area_.right() + LegendSizes::gap * em;
    label.draw(painter_, {left, labelY}, Qt::AlignLeft, frame_.bounds.right() - left);
    for (const auto& [from, to] : {Range{left, frame_.bounds.right() - 0.4 * em}, Range{area_.left(), left}})
        hints_.push_back({{from, labelY - em / 2, to - from, em}, label, state_.plot->xMeaning, from == left});
}

void PanePainter::paintOver() {
    if (!state_.plot->isBare) paintAxes();
    paintChosenBars();
    paintDepartures();
    paintMarks();
    paintLevels();
    paintNote();
    if (state_.plot->isBare) {
        hints_.push_back({area_, state_.pane->title, state_.pane->meaning});
    } else {
        paintLegend(frame_, painter_, hints_);
    }
    paintCursor();
}

/// Over the series, since the skyline of bars runs along the floor.
void PanePainter::paintAxes() {
    painter_.setRenderHint(QPainter::Antialiasing, state_.printedLegend.has_value());
    painter_.setPen(theme_.tint(Ink::Muted, 0.55));
    painter_.drawLine(area_.bottomLeft(), area_.bottomRight());
    painter_.drawLine(area_.bottomLeft(), area_.topLeft());
    painter_.setRenderHint(QPainter::Antialiasing);
}

void PanePainter::paintChosenBars() {
    painter_.setPen(
        QPen(theme_.colour(Ink::Text), theme_.lineWidth(), Qt::SolidLine, Qt::SquareCap, Qt::MiterJoin));
    painter_.setBrush(Qt::NoBrush);
    for (const Bar& bar : state_.pane->bars) {
        const QRectF box = frame_.placeOf(bar);
        if (bar.outlined && !box.isEmpty()) painter_.drawRect(box);
        hints_.push_back({box, {}, bar.meaning, bar.outlined});
    }
}

/// An open arrowhead, which points the way that the curve has gone.
void PanePainter::paintDepartures() {
    const double size = 2 * theme_.lineWidth();
    for (const Curve& curve : state_.pane->curves) {
        if (curve.style == Curve::Style::Key) continue;
        painter_.setPen(QPen(theme_.colour(curve.stroke.ink), 0.6 * theme_.lineWidth()));
        painter_.setBrush(theme_.paper());
        double lastX = 0;
        for (const QPointF place : departures(curve, state_.pane->logarithmic, state_.x, state_.y)) {
            const QPointF tip(frame_.pixelOfX(place.x()), frame_.pixelOfAxis(place.y()));
            if (tip.x() - lastX < 2 * size) continue;
            lastX = tip.x();
            const bool falls = place.y() == state_.y.least;
            const double back = falls ? -1.7 * size : 1.7 * size;
            const QPolygonF head({tip, tip + QPointF(-size, back), tip + QPointF(size, back)});
            painter_.drawPolygon(head);
            hints_.push_back({head.boundingRect().adjusted(-2, -2, 2, 2), curve.name,
                              falls
                                  ? QObject::tr("At the arrowhead, the curve falls below the range of the axis.")
                                  : QObject::tr("At the arrowhead, the curve rises above the range of the axis.")});
        }
    }
}

QPen PanePainter::penOf(const Guide& guide) const {
    return {theme_.colour(guide.stroke.ink, guide.strong ? 0.9 : 0.7),
            theme_.lineWidth() * (guide.strong ? 0.75 : 0.5), guide.stroke.dash};
}

QRectF PanePainter::paintTag(const Label& label, QPointF anchor, Qt::Alignment side, Ink ink) {
    const double width = std::min(label.width(frame_.font), area_.width() - 8);
    const double left = anchor.x() - (side == Qt::AlignLeft ? 0 : width / (side == Qt::AlignRight ? 1 : 2));
    const QRectF place(left - 3, anchor.y() - 0.45 * theme_.em(), width + 6, 0.9 * theme_.em());
    QColor backing = theme_.paper();
    backing.setAlphaF(0.85F);
    painter_.setPen(Qt::NoPen);
    painter_.setBrush(backing);
    painter_.drawRoundedRect(place, 3, 3);
    painter_.setPen(theme_.colour(ink));
    label.draw(painter_, anchor, side, width + 1);
    return place;
}

void PanePainter::paintLevels() {
    for (const Guide& level : state_.pane->levels) {
        const double y = frame_.pixelOfValue(level.at);
        painter_.setPen(penOf(level));
        painter_.drawLine(QPointF(area_.left(), y), QPointF(area_.right(), y));
        hints_.push_back({{area_.left(), y - 3, area_.width(), 6}, level.label, level.meaning, false});
    }
    // The last label on the right, which another at that height must keep clear of.
    QRectF taken(area_.right(), area_.top() - 3 * theme_.em(), 0, 0);
    for (const Guide& level : state_.pane->levels) {
        const double y = frame_.pixelOfValue(level.at);
        const bool grips = !level.handle.isEmpty() && !state_.printedLegend;
        Label label(level.label.text + (grips ? " ↕" : ""));
        if (state_.printedLegend && label.width(frame_.font) > 0.7 * area_.width())
            label.text = label.text.section(", ", 0, 0);
        QRectF place;
        if (level.handle.isEmpty()) {
            place = paintTag(label, {area_.center().x(), y}, Qt::AlignHCenter, level.stroke.ink);
        } else if (level.isLabelledAtRight) {
            const double right = std::abs(y - taken.center().y()) < theme_.em() ? taken.left() - 3 : area_.right();
            place = taken = paintTag(label, {right - 4, y}, Qt::AlignRight, level.stroke.ink);
        } else {
            place = paintTag(label, {area_.left() + 4, y}, Qt::AlignLeft, level.stroke.ink);
        }
        hints_.push_back({place, level.label, level.meaning});
    }
}

void PanePainter::paintMarks() {
    const LabelPlaces labelled = state_.isFirst || state_.printedLegend ? bestPlacesOfMarkLabels() : LabelPlaces();
    const double top = state_.isFirst || state_.printedLegend ? area_.top() : 0;
    const double bottom = state_.isLast || state_.printedLegend ? area_.bottom() : frame_.bounds.bottom();
    for (const Guide& mark : state_.plot->marks) {
        // In print, a line whose label has no room could not be told from the others.
        if (!state_.x.contains(mark.at) ||
            (state_.printedLegend && !mark.label.text.isEmpty() && !labelled.contains(&mark)))
            continue;
        const double x = frame_.pixelOfX(mark.at);
        painter_.setPen(penOf(mark));
        painter_.drawLine(QPointF(x, top), QPointF(x, bottom));
        hints_.push_back({{x - 3, top, 6, bottom - top}, mark.label, mark.meaning});
        if (const auto found = labelled.find(&mark); state_.isFirst && found != labelled.end())
            paintMarkLabel(mark, found->second.first, found->second.second);
    }
}

PanePainter::LabelPlaces PanePainter::bestPlacesOfMarkLabels() const {
    LabelPlaces best;
    for (const bool briefly : {false, true}) {
        for (const bool strongOnTop : {true, false}) {
            if (best.size() == state_.plot->marks.size()) return best;
            if (LabelPlaces tried = placesOfMarkLabels(strongOnTop, briefly); tried.size() > best.size())
                best = std::move(tried);
        }
    }
    return best;
}

/// Each label takes the first of two rows, and of the two sides of its line, that is free.
PanePainter::LabelPlaces PanePainter::placesOfMarkLabels(bool strongOnTop, bool briefly) const {
    const double em = theme_.em();
    LabelPlaces found;
    std::vector<QRectF> taken;
    for (const Guide& mark : state_.plot->marks) {
        if (!state_.x.contains(mark.at) || mark.label.text.isEmpty()) continue;
        const double x = frame_.pixelOfX(mark.at);
        const Label& label = briefly && !mark.brief.text.isEmpty() ? mark.brief : mark.label;
        const double width = label.width(mark.strong ? bolderFont(frame_.font) : frame_.font) + 8;
        std::vector<QRectF> places;
        for (const double rise : {1.0, 1.95}) {
            for (const double left : {x, x - width})
                places.emplace_back(left, area_.top() - rise * em, width, 0.9 * em);
        }
        // Every label keeps clear of other marks' lines if it can.
        if (mark.strong && strongOnTop) std::rotate(places.begin(), places.begin() + 2, places.end());
        std::ranges::stable_partition(places, [&](const QRectF& box) {
            return std::ranges::none_of(state_.plot->marks, [&](const Guide& other) {
                return std::abs(frame_.pixelOfX(other.at) - box.center().x()) < width / 2 - 1;
            });
        });
        const auto place = std::ranges::find_if(places, [&](const QRectF& box) {
            return box.left() >= 0 && box.right() <= frame_.bounds.right() &&
                   std::ranges::none_of(taken, [&](const QRectF& other) { return other.intersects(box); });
        });
        if (place == places.end()) continue;
        taken.push_back(*place);
        taken.emplace_back(x - 1, place->top(), 1e-3, area_.top() - place->top());
        found[&mark] = {label, *place};
    }
    return found;
}

void PanePainter::paintMarkLabel(const Guide& mark, const Label& label, QRectF place) {
    const double x = frame_.pixelOfX(mark.at);
    painter_.drawLine(QPointF(x, place.top() + 1), QPointF(x, area_.top()));
    painter_.setFont(mark.strong ? bolderFont(frame_.font) : frame_.font);
    painter_.setPen(theme_.colour(mark.stroke.ink));
    label.draw(painter_, place.center(), Qt::AlignHCenter);
    painter_.setFont(frame_.font);
    hints_.push_back({place, mark.label, mark.meaning});
}

/// It goes into the half that the first curve's end leaves free.
void PanePainter::paintNote() {
    const PaneModel& pane = *state_.pane;
    if (pane.note.text.isEmpty()) return;
    const double em = theme_.em();
    const bool low = !pane.curves.empty() && !pane.curves.front().points.empty() &&
                     frame_.pixelOfValue(pane.curves.front().points.back().y()) < area_.top() + 1.3 * em;
    const QPointF anchor(area_.right() - 4, low ? area_.bottom() - 0.6 * em : area_.top() + 0.5 * em);
    hints_.push_back({paintTag(pane.note, anchor, Qt::AlignRight, Ink::Muted), pane.note, pane.noteMeaning});
}

void PanePainter::paintCursor() {
    if (!state_.cursor || !state_.x.contains(*state_.cursor)) return;
    const double x = frame_.pixelOfX(*state_.cursor);
    painter_.setPen(theme_.colour(Ink::Blue, 0.8));
    painter_.drawLine(QPointF(x, state_.isFirst ? area_.top() : 0),
                      QPointF(x, state_.isLast ? area_.bottom() : frame_.bounds.bottom()));
    if (!state_.isLast) return;
    const QString text = shortNumber(state_.plot->exponentX ? std::pow(10, *state_.cursor) : *state_.cursor);
    paintTag(Label("  " + text + "  "), {x, area_.bottom() + 0.7 * theme_.em()}, Qt::AlignHCenter, Ink::Blue);
}

}  // namespace ipmscope
