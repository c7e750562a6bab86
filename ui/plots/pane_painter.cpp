#include "ui/plots/pane_painter.hpp"

#include <QPainter>
#include <QWidget>
#include <algorithm>
#include <cmath>

#include "ui/plots/plot_geometry.hpp"

namespace ipmscope {

QMarginsF paneMargins(const PaneState& state, const Theme& theme) {
    const double em = theme.em();
    const bool hasLabels = state.isFirst && std::ranges::any_of(state.plot->marks, [](const Guide& mark) {
                               return !mark.label.text.isEmpty();
                           });
    if (state.plot->isBare) return {};
    if (state.printedLegend)
        return {2.5 * em, ((hasLabels ? 2.1 : 0.25) + FlowingLegend::lineHeight * state.printedLegend->lines) * em,
                0.3 * em, (state.isLast ? 2.3 : 0.45) * em};
    return {3.7 * em, (hasLabels ? 2.1 : 0.3) * em, state.legendWidth * em, (state.isLast ? 1.45 : 0.3) * em};
}

PanePainter::PanePainter(const PaneState& state, const QWidget& widget)
    : state_(state),
      theme_(widget),
      font_(smallerFont(widget.font())),
      bounds_(widget.rect()),
      area_(bounds_.marginsRemoved(paneMargins(state, theme_))),
      y_(fittedRange(*state.pane, state.x)) {
    area_.setSize(area_.size().expandedTo({10, 10}));
}

double PanePainter::pixelOfValue(double value) const {
    return pixelOfAxis(std::clamp(axisValue(value, state_.pane->logarithmic), y_.least, y_.most));
}

double PanePainter::valueAt(double pixel) const {
    const double value = y_.at(std::clamp((area_.bottom() - pixel) / area_.height(), 0.0, 1.0));
    return state_.pane->logarithmic ? std::pow(10, value) : value;
}

double PanePainter::legendRowHeight() const {
    const auto rows = static_cast<double>(state_.pane->curves.size() + 1);
    return std::clamp((area_.height() + 0.4 * theme_.em()) / rows, 0.55 * theme_.em(), 1.05 * theme_.em());
}

const Curve* PanePainter::legendEntryAt(QPointF position) const {
    const double entry = std::floor((position.y() - area_.top()) / legendRowHeight()) - 1;
    const bool hits =
        position.x() > area_.right() && entry >= 0 && entry < static_cast<double>(state_.pane->curves.size());
    return hits ? &state_.pane->curves[static_cast<std::size_t>(entry)] : nullptr;
}

void PanePainter::paintBehind(QPainter& painter) const {
    painter.setFont(font_);
    painter.fillRect(bounds_, theme_.paper());
    if (state_.isWatched) {
        painter.fillRect(bounds_, theme_.colour(Ink::Orange, 0.09));
        painter.fillRect(QRectF(0, 0, 4, bounds_.height()), theme_.colour(Ink::Orange));
    }
    if (const std::optional<Range>& shaded = state_.plot->shaded) {
        const QRectF band(QPointF(pixelOfX(shaded->least), area_.top()),
                          QPointF(pixelOfX(shaded->most), area_.bottom()));
        painter.fillRect(band & area_, theme_.colour(Ink::Muted, 0.14));
    }
    if (!state_.plot->isBare) paintAxes(painter);
    paintBars(painter);
}

void PanePainter::paintAxes(QPainter& painter) const {
    const double em = theme_.em();
    const Ink axisInk = state_.printedLegend ? Ink::Text : Ink::Muted;
    painter.setRenderHint(QPainter::Antialiasing, state_.printedLegend.has_value());
    const int rows = std::clamp(static_cast<int>(area_.height() / (1.25 * em)), 2, 7);
    for (const Tick& tick : state_.pane->logarithmic ? logTicks(y_, rows) : linearTicks(y_, rows)) {
        const double y = pixelOfAxis(tick.at);
        painter.setPen(theme_.grid());
        painter.drawLine(QPointF(area_.left(), y), QPointF(area_.right(), y));
        painter.setPen(theme_.colour(axisInk));
        Label(tick.text).draw(
            painter,
            {area_.left() - 0.35 * em, std::clamp(y, 0.4 * em, std::max(0.4 * em, bounds_.bottom() - 0.4 * em))},
            Qt::AlignRight);
    }
    const int columns = std::max(2, static_cast<int>(area_.width() / ((state_.printedLegend ? 2.4 : 3.2) * em)));
    const double labelY = area_.bottom() + 0.7 * em;
    for (const Tick& tick : state_.plot->exponentX ? logTicks(state_.x, columns)
                                                   : linearTicks(state_.x, columns, state_.plot->integerX)) {
        const double x = pixelOfX(tick.at);
        painter.setPen(theme_.grid());
        painter.drawLine(QPointF(x, area_.top()), QPointF(x, area_.bottom()));
        painter.setPen(theme_.colour(axisInk));
        if (state_.isLast && x < area_.right() - 0.5 * em)
            Label(tick.text).draw(painter, {x, labelY}, Qt::AlignHCenter);
    }
    if (state_.isLast && state_.printedLegend) {
        state_.plot->xLabel.draw(painter, {area_.center().x(), labelY + em}, Qt::AlignHCenter, area_.width());
    } else if (state_.isLast) {
        state_.plot->xLabel.draw(painter, {area_.right() + 0.6 * em, labelY}, Qt::AlignLeft,
                                 bounds_.right() - area_.right() - 0.6 * em);
    }
    painter.setPen(theme_.colour(Ink::Muted, 0.55));
    painter.drawLine(area_.bottomLeft(), area_.bottomRight());
    painter.drawLine(area_.bottomLeft(), area_.topLeft());
    painter.setRenderHint(QPainter::Antialiasing);
}

void PanePainter::paintBars(QPainter& painter) const {
    for (const Bar& bar : state_.pane->bars) {
        const QRectF box = QRectF(QPointF(pixelOfX(bar.x.least), pixelOfValue(bar.y.most)),
                                  QPointF(pixelOfX(bar.x.most), pixelOfValue(bar.y.least))) &
                           area_;
        if (box.isEmpty()) continue;
        painter.setBrush(theme_.colour(bar.ink, bar.opacity));
        painter.setPen(bar.outlined ? QPen(theme_.colour(Ink::Text), theme_.lineWidth()) : QPen(Qt::NoPen));
        painter.drawRect(box);
    }
}

void PanePainter::paintOver(QPainter& painter) const {
    painter.setFont(font_);
    painter.setRenderHint(QPainter::Antialiasing);
    paintDots(painter);
    paintDepartures(painter);
    paintMarks(painter);
    paintLevels(painter);
    if (state_.isFirst) paintMarkLabels(painter);
    if (!state_.pane->note.text.isEmpty()) {
        // The note goes into the half that the first curve's end leaves free.
        const std::vector<Curve>& curves = state_.pane->curves;
        const bool low = !curves.empty() && !curves.front().points.empty() &&
                         pixelOfValue(curves.front().points.back().y()) < area_.top() + 1.3 * theme_.em();
        paintTag(painter, state_.pane->note,
                 {area_.right() - 4, low ? area_.bottom() - 0.6 * theme_.em() : area_.top() + 0.5 * theme_.em()},
                 Qt::AlignRight, Ink::Muted);
    }
    state_.printedLegend ? paintPrintedLegend(painter) : paintLegend(painter);
    paintCursor(painter);
}

/// Dots cannot be dashed, so their shape backs the colour up.
void PanePainter::paintDot(QPainter& painter, QPointF at, Stroke stroke, double size) const {
    const double radius = size * (state_.printedLegend ? 1.7 : 1.3) * theme_.lineWidth();
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme_.colour(stroke.ink));
    if (stroke.dash == Qt::SolidLine) return painter.drawEllipse(at, radius, radius);
    const int corners = stroke.dash == Qt::DashDotLine || stroke.dash == Qt::DashDotDotLine ? 3 : 4;
    const double turn = stroke.dash == Qt::DashLine ? 45 : (stroke.dash == Qt::DashDotDotLine ? 270 : 90);
    QPolygonF shape;
    for (int k = 0; k < corners; ++k) {
        shape << at + QLineF::fromPolar(1.35 * radius, turn + 360.0 * k / corners).p2();
    }
    painter.drawPolygon(shape);
}

/// Steps break up a line's dashes. Each curve has its dots at other places, so that none hides another's.
void PanePainter::paintSpacedDots(QPainter& painter, const Curve& curve) const {
    constexpr int count = 7;
    const std::vector<Curve>& all = state_.pane->curves;
    const double offset = (static_cast<double>(&curve - all.data()) + 0.5) / static_cast<double>(all.size());
    for (int k = 0; k < count; ++k) {
        const double x = state_.x.at((k + offset) / count);
        paintDot(painter, {pixelOfX(x), pixelOfValue(*valueNear(curve, x, 0))}, curve.stroke);
    }
}

void PanePainter::paintDots(QPainter& painter) const {
    for (const Curve& curve : state_.pane->curves) {
        if (curve.style == Curve::Style::Key) continue;
        if (curve.isStepped && state_.printedLegend) paintSpacedDots(painter, curve);
        const bool dotsOnly = !curve.hasLine() || curve.points.size() == 1;
        const bool crowded = static_cast<double>(curve.points.size()) * 5 >
                             area_.width() * state_.plot->xRange.span() / state_.x.span();
        if (!dotsOnly && (curve.style == Curve::Style::Line || crowded)) continue;
        for (const QPointF point : curve.points) {
            if (state_.x.contains(point.x()) && y_.contains(axisValue(point.y(), state_.pane->logarithmic)))
                paintDot(painter, {pixelOfX(point.x()), pixelOfValue(point.y())}, curve.stroke,
                         curve.style == Curve::Style::Cloud ? 0.55 : 1);
        }
    }
}

/// An open arrowhead, which points the way that the curve has gone.
void PanePainter::paintDepartures(QPainter& painter) const {
    const double size = 2 * theme_.lineWidth();
    for (const Curve& curve : state_.pane->curves) {
        if (curve.style == Curve::Style::Key) continue;
        painter.setPen(QPen(theme_.colour(curve.stroke.ink), 0.6 * theme_.lineWidth()));
        painter.setBrush(theme_.paper());
        double lastX = bounds_.left();
        for (const QPointF place : departures(curve, state_.pane->logarithmic, state_.x, y_)) {
            const QPointF tip(pixelOfX(place.x()), pixelOfAxis(place.y()));
            if (tip.x() - lastX < 2 * size) continue;
            lastX = tip.x();
            const double back = place.y() == y_.least ? -1.7 * size : 1.7 * size;
            painter.drawPolygon(QPolygonF({tip, tip + QPointF(-size, back), tip + QPointF(size, back)}));
        }
    }
}

QPen PanePainter::penOf(const Guide& guide) const {
    return {theme_.colour(guide.stroke.ink, guide.strong ? 0.9 : 0.7),
            theme_.lineWidth() * (guide.strong ? 0.75 : 0.5), guide.stroke.dash};
}

void PanePainter::paintTag(QPainter& painter, const Label& label, QPointF anchor, Qt::Alignment side,
                           Ink ink) const {
    const double width = std::min(label.width(font_), area_.width() - 8);
    const double left = anchor.x() - (side == Qt::AlignLeft ? 0 : width / (side == Qt::AlignRight ? 1 : 2));
    QColor backing = theme_.paper();
    backing.setAlphaF(0.85F);
    painter.setPen(Qt::NoPen);
    painter.setBrush(backing);
    painter.drawRoundedRect(QRectF(left - 3, anchor.y() - 0.45 * theme_.em(), width + 6, 0.9 * theme_.em()), 3, 3);
    painter.setPen(theme_.colour(ink));
    label.draw(painter, anchor, side, width + 1);
}

void PanePainter::paintLevels(QPainter& painter) const {
    for (const Guide& level : state_.pane->levels) {
        painter.setPen(penOf(level));
        painter.drawLine(QPointF(area_.left(), pixelOfValue(level.at)),
                         QPointF(area_.right(), pixelOfValue(level.at)));
    }
    // The height and the left end of the last label on the right, which another at that height must keep clear of.
    QPointF taken(area_.right(), area_.top() - 2 * theme_.em());
    for (const Guide& level : state_.pane->levels) {
        const double y = pixelOfValue(level.at);
        const bool grips = !level.handle.isEmpty() && !state_.printedLegend;
        Label label(level.label.text + (grips ? " ↕" : ""));
        if (state_.printedLegend && label.width(font_) > 0.7 * area_.width())
            label.text = label.text.section(", ", 0, 0);
        if (level.handle.isEmpty()) {
            paintTag(painter, label, {area_.center().x(), y}, Qt::AlignHCenter, level.stroke.ink);
        } else if (level.isLabelledAtRight) {
            const double right = (std::abs(y - taken.y()) < theme_.em() ? taken.x() - 6 : area_.right()) - 4;
            paintTag(painter, label, {right, y}, Qt::AlignRight, level.stroke.ink);
            taken = {right - label.width(font_), y};
        } else {
            paintTag(painter, label, {area_.left() + 4, y}, Qt::AlignLeft, level.stroke.ink);
        }
    }
}

void PanePainter::paintMarks(QPainter& painter) const {
    const std::map<const Guide*, QRectF> labelled =
        state_.printedLegend ? placesOfMarkLabels() : std::map<const Guide*, QRectF>();
    for (const Guide& mark : state_.plot->marks) {
        // In print, a line whose label has no room could not be told from the others.
        if (!state_.x.contains(mark.at) ||
            (state_.printedLegend && !mark.label.text.isEmpty() && !labelled.contains(&mark)))
            continue;
        painter.setPen(penOf(mark));
        painter.drawLine(
            QPointF(pixelOfX(mark.at), state_.isFirst || state_.printedLegend ? area_.top() : 0),
            QPointF(pixelOfX(mark.at), state_.isLast || state_.printedLegend ? area_.bottom() : bounds_.bottom()));
    }
}

/// Each label takes the first of two rows, and of the two sides of its line, that is free.
std::map<const Guide*, QRectF> PanePainter::placesOfMarkLabels() const {
    const double em = theme_.em();
    std::map<const Guide*, QRectF> found;
    std::vector<QRectF> taken;
    for (const Guide& mark : state_.plot->marks) {
        if (!state_.x.contains(mark.at) || mark.label.text.isEmpty()) continue;
        const double x = pixelOfX(mark.at);
        const double width = mark.label.width(mark.strong ? bolderFont(font_) : font_) + 8;
        std::vector<QRectF> places;
        for (const double rise : {1.0, 1.95}) {
            for (const double left : {x, x - width})
                places.emplace_back(left, area_.top() - rise * em, width, 0.9 * em);
        }
        // The main label goes on top, and every label keeps clear of other marks' lines if it can.
        if (mark.strong) std::rotate(places.begin(), places.begin() + 2, places.end());
        std::ranges::stable_partition(places, [&](const QRectF& box) {
            return std::ranges::none_of(state_.plot->marks, [&](const Guide& other) {
                return std::abs(pixelOfX(other.at) - box.center().x()) < width / 2 - 1;
            });
        });
        const auto place = std::ranges::find_if(places, [&](const QRectF& box) {
            return box.left() >= 0 && box.right() <= bounds_.right() &&
                   std::ranges::none_of(taken, [&](const QRectF& other) { return other.intersects(box); });
        });
        if (place == places.end()) continue;
        taken.push_back(*place);
        taken.emplace_back(x - 1, place->top(), 1e-3, area_.top() - place->top());
        found[&mark] = *place;
    }
    return found;
}

void PanePainter::paintMarkLabels(QPainter& painter) const {
    for (const auto& [mark, place] : placesOfMarkLabels()) {
        const double x = pixelOfX(mark->at);
        painter.setFont(mark->strong ? bolderFont(font_) : font_);
        painter.setPen(penOf(*mark));
        painter.drawLine(QPointF(x, place.top() + 1), QPointF(x, area_.top()));
        painter.setPen(theme_.colour(mark->stroke.ink));
        mark->label.draw(painter, place.center(), Qt::AlignHCenter);
    }
    painter.setFont(font_);
}

void PanePainter::paintSample(QPainter& painter, const Curve& curve, QPointF left, double width) const {
    const double em = theme_.em();
    const QPointF centre = left + QPointF(width / 2, 0);
    if (curve.style == Curve::Style::Key)
        return painter.fillRect(QRectF(centre.x() - 0.3 * em, centre.y() - 0.28 * em, 0.6 * em, 0.56 * em),
                                theme_.colour(curve.stroke.ink));
    if (curve.hasLine()) {
        painter.setPen(QPen(theme_.tint(curve.stroke.ink, curve.isBroad ? 0.6 : 1),
                            (curve.isBroad ? 3 : 1) * theme_.lineWidth(), curve.stroke.dash));
        painter.drawLine(left + QPointF(1, 0), left + QPointF(width, 0));
    }
    if (!curve.hasLine() ||
        ((curve.style == Curve::Style::LineWithDots || curve.isStepped) && state_.printedLegend))
        paintDot(painter, centre, curve.stroke);
}

void PanePainter::paintPrintedLegend(QPainter& painter) const {
    const double em = theme_.em();
    const auto heightOf = [&](int line) { return (line + 0.5) * FlowingLegend::lineHeight * em; };
    painter.setFont(bolderFont(font_));
    painter.setPen(theme_.colour(Ink::Text));
    state_.pane->title.draw(painter, {area_.left(), heightOf(0)}, Qt::AlignLeft, area_.width());
    painter.setFont(font_);
    std::vector<Label> names(state_.pane->curves.size());
    std::ranges::transform(state_.pane->curves, names.begin(), &Curve::name);
    const double indent = (FlowingLegend::sampleWidth + 0.2) * em;
    names = fittedApart(names, font_, area_.width() - indent);
    for (std::size_t index = 0; const auto& [x, line] : state_.printedLegend->places) {
        const QPointF left(area_.left() + x, heightOf(line));
        paintSample(painter, state_.pane->curves[index], left, FlowingLegend::sampleWidth * em);
        painter.setPen(theme_.colour(Ink::Text));
        names[index++].draw(painter, left + QPointF(indent, 0));
    }
}

void PanePainter::paintLegend(QPainter& painter) const {
    const double em = theme_.em();
    const double left = area_.right() + 0.6 * em;
    const double right = bounds_.right() - 0.4 * em;
    double y = area_.top() + legendRowHeight() / 2 - 0.15 * em;
    // In a low pane, smaller type reads better than rows that overlap.
    const QFont font = scaledFont(font_, std::min(1.0, legendRowHeight() / (0.8 * em)));
    painter.setFont(bolderFont(font));
    painter.setPen(theme_.colour(Ink::Text));
    state_.pane->title.draw(painter, {left, y}, Qt::AlignLeft, right - left);
    painter.setFont(font);

    const std::optional<double> at = state_.cursor ? state_.cursor : state_.plot->restingCursor;
    std::vector<Label> names(state_.pane->curves.size());
    std::ranges::transform(state_.pane->curves, names.begin(), &Curve::name);
    for (std::size_t index = 0; index < names.size(); ++index) {
        const Curve& curve = state_.pane->curves[index];
        y += legendRowHeight();
        paintSample(painter, curve, {left, y}, 1.1 * em);
        const auto value =
            at ? valueNear(curve, *at, state_.plot->integerX ? 0.5 : state_.x.span() / 20) : std::nullopt;
        const Label readout(value ? shortNumber(*value) : QString());
        const double room = right - left - 1.6 * em - readout.width(font);
        painter.setPen(theme_.colour(Ink::Text));
        (curve.name.width(font) > room ? fittedApart(names, font, room)[index] : curve.name)
            .draw(painter, {left + 1.4 * em, y});
        painter.setPen(theme_.colour(state_.cursor ? Ink::Text : Ink::Muted));
        readout.draw(painter, {right, y}, Qt::AlignRight);
    }
    painter.setFont(font_);
}

void PanePainter::paintCursor(QPainter& painter) const {
    if (!state_.cursor || !state_.x.contains(*state_.cursor)) return;
    const double x = pixelOfX(*state_.cursor);
    painter.setPen(theme_.colour(Ink::Blue, 0.8));
    painter.drawLine(QPointF(x, state_.isFirst ? area_.top() : 0),
                     QPointF(x, state_.isLast ? area_.bottom() : bounds_.bottom()));
    if (!state_.isLast) return;
    const QString text = shortNumber(state_.plot->exponentX ? std::pow(10, *state_.cursor) : *state_.cursor);
    paintTag(painter, Label("  " + text + "  "), {x, area_.bottom() + 0.7 * theme_.em()}, Qt::AlignHCenter,
             Ink::Blue);
}

}  // namespace ipmscope
