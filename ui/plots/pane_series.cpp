#include "ui/plots/pane_series.hpp"

#include <QAreaSeries>
#include <QChart>
#include <QGraphicsLayout>
#include <QLineSeries>
#include <QScatterSeries>
#include <map>

#include "ui/plots/plot_geometry.hpp"

namespace ipmscope {
namespace {

/// A series without axes keeps the range of the points that it was added with: these make it 0 to 1.
template <class Series>
Series* spanningSeries() {
    auto* series = new Series;
    series->replace({{0, 0}, {1, 1}});
    return series;
}

template <>
QAreaSeries* spanningSeries() {
    auto* area = new QAreaSeries(spanningSeries<QLineSeries>(), spanningSeries<QLineSeries>());
    area->upperSeries()->setParent(area);
    area->lowerSeries()->setParent(area);
    return area;
}

QScatterSeries::MarkerShape markerOf(Dot::Shape shape) {
    switch (shape) {
    case Dot::Shape::Square: return QScatterSeries::MarkerShapeRectangle;
    case Dot::Shape::Diamond: return QScatterSeries::MarkerShapeRotatedRectangle;
    case Dot::Shape::Triangle: return QScatterSeries::MarkerShapeTriangle;
    default: return QScatterSeries::MarkerShapeStar;
    }
}

/// Steps break up a line's dashes. Each curve has its dots at other places, so that none hides another's.
std::vector<QPointF> spacedPoints(const PaneState& state, const Curve& curve) {
    constexpr int count = 7;
    const std::vector<Curve>& all = state.pane->curves;
    const double offset = (static_cast<double>(&curve - all.data()) + 0.5) / static_cast<double>(all.size());
    std::vector<QPointF> points;
    for (int k = 0; k < count; ++k) {
        const double x = state.x.at((k + offset) / count);
        if (const std::optional<double> value = valueNear(curve, x, 0)) points.emplace_back(x, *value);
    }
    return points;
}

std::vector<QPointF> dottedPoints(const PaneFrame& frame, const Curve& curve) {
    const PaneState& state = frame.state;
    if (curve.style == Curve::Style::Key) return {};
    if (curve.isStepped && state.printedLegend) return spacedPoints(state, curve);
    const bool crowded = static_cast<double>(curve.points.size()) * 5 >
                         frame.area.width() * state.plot->xRange.span() / state.x.span();
    const bool hasDots =
        !curve.hasLine() || curve.points.size() == 1 || (curve.style == Curve::Style::LineWithDots && !crowded);
    return hasDots ? curve.points : std::vector<QPointF>();
}

}  // namespace

template <class Series>
Series& PaneSeries::next(Pool<Series>& pool) {
    if (pool.used == pool.all.size()) chart_.addSeries(pool.all.emplace_back(spanningSeries<Series>()));
    return *pool.all[pool.used++];
}

void PaneSeries::setPixels(QXYSeries& series, QList<QPointF> pixels) const {
    const QSizeF size = chart_.plotArea().size();
    for (QPointF& point : pixels) point = {point.x() / size.width(), 1 - point.y() / size.height()};
    if (pixels != series.points()) series.replace(pixels);
}

void PaneSeries::show(const PaneFrame& frame) {
    // The chart clips to its plot area, which would halve a dot on the edge of ours.
    if (chart_.plotArea() != frame.bounds) {
        chart_.setPlotArea(frame.bounds);
        chart_.layout()->activate();
    }
    bars_.used = lines_.used = roundDots_.used = shapedDots_.used = 0;
    addBars(frame);
    const Range x = frame.state.x;
    for (const Curve& curve : frame.state.pane->curves) {
        if (!curve.hasLine()) continue;
        const double fade = curve.fadesAt.value_or(x.most);
        addPieces(frame, curve, {x.least, std::min(fade, x.most)}, 1);
        if (fade < x.most)
            addPieces(frame, curve, {std::max(fade, x.least), x.most}, frame.state.printedLegend ? 0.6 : 0.42);
    }
    for (const Curve& curve : frame.state.pane->curves) addDots(frame, curve);

    for (std::size_t k = 0; k < bars_.all.size(); ++k) bars_.all[k]->setVisible(k < bars_.used);
    const auto emptyTheRest = [this](const auto& pool) {
        for (std::size_t k = pool.used; k < pool.all.size(); ++k) setPixels(*pool.all[k], {});
    };
    emptyTheRest(lines_);
    emptyTheRest(roundDots_);
    emptyTheRest(shapedDots_);
}

void PaneSeries::addLine(const QString& name, const QPen& pen, QList<QPointF> pixels) {
    QLineSeries& line = next(lines_);
    line.setName(name);
    line.setPen(pen);
    setPixels(line, std::move(pixels));
}

/// A series cannot have gaps, so each piece is one.
void PaneSeries::addPieces(const PaneFrame& frame, const Curve& curve, Range x, double strength) {
    const double width = frame.area.width() * x.span() / frame.state.x.span();
    std::vector<QList<QPointF>> pieces = visibleLines(curve, frame.state.pane->logarithmic, x, frame.state.y,
                                                      std::max(1, static_cast<int>(width) / 2));
    double swing = 0;
    for (QList<QPointF>& piece : pieces) {
        for (QPointF& point : piece) point = {frame.pixelOfX(point.x()), frame.pixelOfAxis(point.y())};
        for (qsizetype k = 1; k < piece.size(); ++k) swing += std::abs(piece[k].y() - piece[k - 1].y());
    }
    QPen pen = frame.penOf(curve, strength);
    // A wide or dashed pen is slow on a jagged line, and shows no more.
    if (swing > (curve.points.size() > 1500 ? 3 : 20) * frame.area.width()) pen = QPen(pen.color(), 1);
    for (QList<QPointF>& piece : pieces) addLine(curve.name.text, pen, std::move(piece));
}

void PaneSeries::addDots(const PaneFrame& frame, const Curve& curve) {
    const PaneState& state = frame.state;
    QList<QPointF> pixels;
    for (const QPointF point : dottedPoints(frame, curve)) {
        const double y = axisValue(point.y(), state.pane->logarithmic);
        const QPointF pixel(frame.pixelOfX(point.x()), frame.pixelOfAxis(y));
        const bool isCovered = !pixels.empty() && (pixel - pixels.back()).manhattanLength() < 0.5;
        if (state.x.contains(point.x()) && state.y.contains(y) && !isCovered) pixels << pixel;
    }
    if (pixels.empty()) return;
    const Dot dot = frame.dotOf(curve);
    const QColor colour = frame.theme.colour(curve.stroke.ink);
    if (dot.shape == Dot::Shape::Round) {
        // A scatter series makes an item of each dot, which is too slow for a cloud. A line series does not.
        QLineSeries& series = next(roundDots_);
        series.setName(curve.name.text);
        series.setPen(QPen(colour, 1, Qt::NoPen));
        series.setMarkerSize(dot.width / 2);
        series.setPointsVisible();
        return setPixels(series, std::move(pixels));
    }
    QScatterSeries& series = next(shapedDots_);
    series.setName(curve.name.text);
    series.setPen(QPen(colour, 0, Qt::NoPen));
    series.setBrush(colour);
    series.setMarkerShape(markerOf(dot.shape));
    series.setMarkerSize(dot.width);
    setPixels(series, std::move(pixels));
}

/// Bar series want categories, and make an item of each bar. So bars of one colour are the skyline of one area,
/// and those that stand on others lie behind them.
void PaneSeries::addBars(const PaneFrame& frame) {
    std::map<double, int> heightOfPile;
    std::map<std::pair<int, QRgb>, QList<QPointF>> skylines;
    const double floor = frame.area.bottom();
    bool isPiled = false;
    double widest = 0;
    for (const Bar& bar : frame.state.pane->bars) {
        const QRectF box = frame.placeOf(bar);
        if (box.isEmpty()) continue;
        const int below = heightOfPile[bar.x.least]++;
        isPiled = isPiled || below > 0;
        widest = std::max(widest, box.width());
        skylines[{-below, frame.theme.tint(bar.ink, bar.opacity).rgb()}]
            << QPointF(box.left(), floor) << box.topLeft() << box.topRight() << QPointF(box.right(), floor);
    }
    // An edge in the paper's colour parts a bar from one of the same colour above it.
    const QPen edge(frame.theme.paper(), 1, isPiled && widest > 4 ? Qt::SolidLine : Qt::NoPen);
    for (auto& [look, skyline] : skylines) {
        QAreaSeries& area = next(bars_);
        area.setPen(edge);
        area.setBrush(QColor(look.second));
        setPixels(*area.lowerSeries(), {skyline.front(), skyline.back()});
        setPixels(*area.upperSeries(), std::move(skyline));
    }
}

}  // namespace ipmscope
