#include "ui/plots/pane_legend.hpp"

#include <QObject>
#include <QPainter>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "ui/plots/plot_geometry.hpp"

namespace ipmscope {
namespace {

/// As Qt Charts draws it, about the origin and one wide.
QPolygonF outlineOf(Dot::Shape shape) {
    if (shape == Dot::Shape::Square) return {QRectF(-0.5, -0.5, 1, 1)};
    if (shape == Dot::Shape::Triangle) return QList<QPointF>{{-0.5, 0.5}, {0.5, 0.5}, {0, -0.5}};
    const bool isStar = shape == Dot::Shape::Star;
    const int corners = isStar ? 10 : 4;
    QPolygonF outline;
    for (int k = 0; k < corners; ++k)
        outline << QLineF::fromPolar(isStar && k % 2 == 1 ? 0.25 : 0.5, 90 + 360.0 * k / corners).p2();
    return outline;
}

class LegendPainter {
public:
    LegendPainter(const PaneFrame& frame, QPainter& painter, std::vector<Hint>& hints)
        : frame_(frame),
          state_(frame.state),
          em_(frame.theme.em()),
          painter_(painter),
          hints_(hints),
          entries_(legendEntries(state_)) {
        for (const Curve* curve : entries_) names_.push_back(curve->name);
    }

    void paintAbove() const {
        const auto heightOf = [&](int line) { return (line + 0.5) * FlowingLegend::lineHeight * em_; };
        paintTitle(rowAt(frame_.area.left(), heightOf(0), frame_.area.width()), frame_.font);
        const double indent = (FlowingLegend::sampleWidth + 0.2) * em_;
        const std::vector<Label> names = fittedApart(names_, frame_.font, frame_.area.width() - indent);
        for (std::size_t index = 0; const auto& [x, line] : state_.printedLegend->places) {
            const QPointF left(frame_.area.left() + x, heightOf(line));
            paintSample(*entries_[index], left, FlowingLegend::sampleWidth * em_);
            painter_.setPen(frame_.theme.colour(Ink::Text));
            names[index++].draw(painter_, left + QPointF(indent, 0));
        }
    }

    void paintBeside() const {
        const double left = frame_.area.right() + LegendSizes::gap * em_;
        const double width = frame_.bounds.right() - 0.4 * em_ - left;
        const Range heights = state_.legendHeights;
        const std::vector<double>& wanted = state_.legendColumns;
        const int columns = static_cast<int>(wanted.size());
        const int count = static_cast<int>(entries_.size());
        // In a low pane, smaller type reads better than rows that overlap.
        const int rows = std::min((count + columns - 1) / columns,
                                  std::max(1, static_cast<int>(heights.span() / (0.6 * em_)) - 1));
        const double height = std::clamp(heights.span() / (rows + 1), 0.55 * em_, 1.05 * em_);
        const QFont font = scaledFont(frame_.font, std::min(1.0, height / (LegendSizes::row * em_)));
        paintHeading({left, heights.least, width, height}, font);

        const double gap = LegendSizes::gap * em_;
        const double scale = (width + gap) / std::accumulate(wanted.begin(), wanted.end(), 0.0);
        for (int index = 0; index < std::min(count, rows * columns); ++index) {
            const auto column = wanted.begin() + index / rows;
            const QRectF place(left + scale * std::accumulate(wanted.begin(), column, 0.0),
                               heights.least + (index % rows + 1) * height, scale * *column - gap, height);
            if (!place.intersects(frame_.bounds)) continue;
            const bool endsShort = index + 1 == rows * columns && index + 1 < count;
            endsShort ? paintRest(static_cast<std::size_t>(index), place)
                      : paintEntry(static_cast<std::size_t>(index), place);
        }
    }

private:
    QRectF rowAt(double left, double middle, double width) const { return {left, middle - em_ / 2, width, em_}; }

    void write(const Label& label, QRectF place, Ink ink) const {
        painter_.setPen(frame_.theme.colour(ink));
        label.draw(painter_, {place.left(), place.center().y()}, Qt::AlignLeft, place.width());
    }

    void paintTitle(QRectF place, const QFont& font) const {
        painter_.setFont(bolderFont(font));
        write(state_.pane->title, place, Ink::Text);
        painter_.setFont(font);
        hints_.push_back(hintOfPane(*state_.pane, place));
    }

    void paintHeading(QRectF place, const QFont& font) const {
        if (!state_.plot->hasOneLegend) return paintTitle(place, font);
        const double width = state_.pane->title.width(bolderFont(frame_.font)) + 1;
        paintTitle(rowAt(frame_.area.left(), 0.55 * em_, std::min(width, frame_.area.width())), frame_.font);
        painter_.setFont(font);
        if (entries_.empty()) return;
        write(readAt() ? state_.readPane->title : Label(QObject::tr("point for values")), place, Ink::Muted);
    }

    std::optional<double> readAt() const { return state_.cursor ? state_.cursor : state_.plot->restingCursor; }

    QString readoutOf(const Curve& entry) const {
        const std::vector<Curve>& curves = state_.readPane->curves;
        const auto namesake =
            std::ranges::find(curves, entry.name.text, [](const Curve& curve) { return curve.name.text; });
        if (!readAt() || namesake == curves.end()) return {};
        const std::optional<double> value = valueNear(state_.plot->hasOneLegend ? *namesake : entry, *readAt(),
                                                      state_.plot->integerX ? 0.5 : state_.x.span() / 20);
        return value ? shortNumber(*value) : QString();
    }

    void paintEntry(std::size_t index, QRectF place) const {
        const Curve& curve = *entries_[index];
        const QFont font = painter_.font();
        const double y = place.center().y();
        paintSample(curve, {place.left(), y}, 1.1 * em_);
        const Label readout(readoutOf(curve));
        const double room = place.width() - (LegendSizes::indent + 0.2) * em_ - readout.width(font);
        painter_.setPen(frame_.theme.colour(Ink::Text));
        (curve.name.width(font) > room ? fittedApart(names_, font, room)[index] : curve.name)
            .draw(painter_, {place.left() + LegendSizes::indent * em_, y});
        painter_.setPen(frame_.theme.colour(state_.cursor ? Ink::Text : Ink::Muted));
        readout.draw(painter_, {place.right(), y}, Qt::AlignRight);
        Hint& hint = hints_.emplace_back(Hint{place, curve.name, curve.meaning});
        if (!readout.text.isEmpty()) hint.name.text += ": " + readout.text;
    }

    void paintRest(std::size_t first, QRectF place) const {
        QStringList rest;
        for (std::size_t index = first; index < names_.size(); ++index) rest << names_[index].text;
        const Label label(QObject::tr("and %1 more").arg(rest.size()));
        write(label, place, Ink::Muted);
        hints_.push_back({place, label, rest.join("; ")});
    }

    void paintSample(const Curve& curve, QPointF left, double width) const {
        const QPointF centre = left + QPointF(width / 2, 0);
        const QColor colour = frame_.theme.colour(curve.stroke.ink);
        if (curve.style == Curve::Style::Key)
            return painter_.fillRect(QRectF(centre - QPointF(0.3, 0.28) * em_, QSizeF(0.6, 0.56) * em_), colour);
        if (curve.hasLine()) {
            painter_.setPen(frame_.penOf(curve));
            painter_.drawLine(left + QPointF(1, 0), left + QPointF(width, 0));
            const bool hasDots = curve.style == Curve::Style::LineWithDots || curve.isStepped;
            if (!hasDots || !(state_.printedLegend || state_.plot->hasOneLegend)) return;
        }
        const Dot dot = frame_.dotOf(curve);
        painter_.setPen(Qt::NoPen);
        painter_.setBrush(colour);
        if (dot.shape == Dot::Shape::Round) return painter_.drawEllipse(centre, dot.width / 2, dot.width / 2);
        painter_.drawPolygon(
            QTransform(dot.width, 0, 0, dot.width, centre.x(), centre.y()).map(outlineOf(dot.shape)));
    }

    const PaneFrame& frame_;
    const PaneState& state_;
    double em_;
    QPainter& painter_;
    std::vector<Hint>& hints_;
    std::vector<const Curve*> entries_;
    std::vector<Label> names_;
};

}  // namespace

std::vector<const Curve*> legendEntries(const PaneState& state) {
    const bool isShared = state.plot->hasOneLegend && !state.printedLegend;
    std::vector<const Curve*> entries;
    for (const PaneModel& pane : isShared ? std::span(state.plot->panes) : std::span(state.pane, 1)) {
        for (const Curve& curve : pane.curves) {
            const auto isNamesake = [&](const Curve* other) { return other->name.text == curve.name.text; };
            if (!isShared || std::ranges::none_of(entries, isNamesake)) entries.push_back(&curve);
        }
    }
    return entries;
}

Hint hintOfPane(const PaneModel& pane, QRectF place) {
    const QString scale = pane.logarithmic ? QObject::tr(" The axis is logarithmic.") : QString();
    return {place, pane.title, (pane.meaning + scale).trimmed()};
}

void paintLegend(const PaneFrame& frame, QPainter& painter, std::vector<Hint>& hints) {
    const LegendPainter legend(frame, painter, hints);
    frame.state.printedLegend ? legend.paintAbove() : legend.paintBeside();
    painter.setFont(frame.font);
}

}  // namespace ipmscope
