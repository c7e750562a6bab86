#include "ui/plots/pane_frame.hpp"

#include <QWidget>
#include <algorithm>
#include <cmath>

#include "ui/plots/plot_geometry.hpp"

namespace ipmscope {

QString Hint::asRichText() const {
    QStringList lines;
    if (!name.text.isEmpty())
        lines << "<b>" + (name.hasSubscripts ? richText(name.text) : plainTooltip(name.text)) + "</b>";
    if (!meaning.isEmpty()) lines << richText(meaning);
    return lines.join("<br>");
}

PaneFrame::PaneFrame(const PaneState& state, const QWidget& widget)
    : state(state),
      theme(widget),
      font(smallerFont(widget.font())),
      bounds(QPointF(), state.place.size()),
      area(bounds.marginsRemoved(state.margins)) {
    area.setSize(area.size().expandedTo({10, 10}));
}

double PaneFrame::pixelOfValue(double value) const {
    return pixelOfAxis(std::clamp(axisValue(value, state.pane->logarithmic), state.y.least, state.y.most));
}

double PaneFrame::valueAt(double pixel) const {
    const double value = state.y.at(std::clamp((area.bottom() - pixel) / area.height(), 0.0, 1.0));
    return state.pane->logarithmic ? std::pow(10, value) : value;
}

QRectF PaneFrame::placeOf(const Bar& bar) const {
    return QRectF(QPointF(pixelOfX(bar.x.least), pixelOfValue(bar.y.most)),
                  QPointF(pixelOfX(bar.x.most), pixelOfValue(bar.y.least))) &
           area;
}

QPen PaneFrame::penOf(const Curve& curve, double strength) const {
    return {theme.tint(curve.stroke.ink, (curve.isBroad ? 0.6 : 1) * strength),
            (curve.isBroad ? 3 : 1) * theme.lineWidth(), curve.stroke.dash, Qt::SquareCap, Qt::BevelJoin};
}

Dot PaneFrame::dotOf(const Curve& curve) const {
    const double radius = (curve.style == Curve::Style::Cloud ? 0.55 : 1) *
                          (curve.isBroad && !curve.hasLine() ? 1.8 : 1) * (state.printedLegend ? 1.7 : 1.3) *
                          theme.lineWidth();
    // Qt Charts gives a shaped dot a whole number of pixels.
    switch (curve.stroke.dash) {
    case Qt::DashLine: return {Dot::Shape::Square, std::round(1.9 * radius)};
    case Qt::DotLine: return {Dot::Shape::Diamond, std::round(2.7 * radius)};
    case Qt::DashDotLine: return {Dot::Shape::Triangle, std::round(2.3 * radius)};
    case Qt::DashDotDotLine: return {Dot::Shape::Star, std::round(3.1 * radius)};
    default: return {Dot::Shape::Round, 2 * radius};
    }
}

}  // namespace ipmscope
