#include "ui/views/plane/plane_scene.hpp"

#include <QPainter>
#include <QWidget>
#include <cmath>

#include "core/linalg/vector.hpp"
#include "ui/plots/plot_geometry.hpp"

namespace ipmscope {
namespace {

/// More constraints than this would hide the picture, if all were drawn clearly.
constexpr std::size_t fewBoundaries = 12;

std::string labelOf(const HalfPlane& half) {
    const bool isRow = half.entries.front().starts_with('r');
    if (isRow || half.isEquality()) return half.name;
    return half.name + (half.sign < 0 ? " ≥ " : " ≤ ") + shortNumber(half.sign * half.limit + 0.0, 4).toStdString();
}

}  // namespace

double stretchOf(const PlaneBox& box) {
    constexpr double narrowest = 5.5;
    const double aspect = (box.most[1] - box.least[1]) / (box.most[0] - box.least[0]);
    return std::max(aspect, 1 / aspect) > narrowest ? aspect : 1;
}

PlanePoint PlaneScene::arrowTip() const {
    const PlanePoint g = plane.gradient(arrowFoot);
    return {arrowFoot[0] - arrowScale[0] * g[0], arrowFoot[1] - arrowScale[1] * g[1]};
}

PlanePainter::PlanePainter(const PlaneScene& scene, const QWidget& widget)
    : scene_(scene),
      theme_(widget),
      font_(smallerFont(widget.font())),
      isNarrow_(widget.width() < 27 * theme_.em()),
      area_(QRectF(widget.rect())
                .marginsRemoved((isNarrow_ ? QMarginsF(2.6, 0.5, 0.5, 6.2) : QMarginsF(3.7, 0.5, 9.6, 1.5)) *
                                theme_.em())) {
    const auto& [least, most] = scene.box;
    const double stretch = stretchOf(scene.box);
    const double scale = std::min(std::max(1.0, area_.width()) / (most[0] - least[0]),
                                  std::max(1.0, area_.height()) * stretch / (most[1] - least[1]));
    toPixels_.translate(area_.center().x(), area_.center().y())
        .scale(scale, -scale / stretch)
        .translate(-(least[0] + most[0]) / 2, -(least[1] + most[1]) / 2);
    visible_ = {pointAt(area_.bottomLeft()), pointAt(area_.topRight())};
}

PlanePoint PlanePainter::pointAt(QPointF pixel) const {
    return {(pixel.x() - toPixels_.dx()) / toPixels_.m11(), (pixel.y() - toPixels_.dy()) / toPixels_.m22()};
}

double PlanePainter::distanceTo(const HalfPlane& half, QPointF pixel) const {
    if (!area_.contains(pixel)) return infinity;
    return std::abs(half.slack(pointAt(pixel))) /
           std::hypot(half.normal[0] / toPixels_.m11(), half.normal[1] / toPixels_.m22());
}

/// Lines are cut here and not by the painter, because exported SVG has no clipping.
std::optional<QLineF> PlanePainter::visiblePart(QLineF line) const {
    double enter = 0;
    double leave = 1;
    for (const auto& [rate, room] : {std::pair(-line.dx(), line.x1() - area_.left()),
                                     {line.dx(), area_.right() - line.x1()},
                                     {-line.dy(), line.y1() - area_.top()},
                                     {line.dy(), area_.bottom() - line.y1()}}) {
        if (!std::isfinite(rate + room) || (rate == 0 && room < 0)) return std::nullopt;
        if (rate < 0) enter = std::max(enter, room / rate);
        if (rate > 0) leave = std::min(leave, room / rate);
    }
    return enter <= leave ? std::optional(QLineF(line.pointAt(enter), line.pointAt(leave))) : std::nullopt;
}

void PlanePainter::drawLine(QPainter& painter, PlanePoint from, PlanePoint to) const {
    if (const auto part = visiblePart({pixelOf(from), pixelOf(to)})) painter.drawLine(*part);
}

void PlanePainter::drawPath(QPainter& painter, const std::vector<PlanePoint>& points, const QPen& pen) const {
    painter.setPen(pen);
    for (std::size_t k = 1; k < points.size(); ++k) drawLine(painter, points[k - 1], points[k]);
}

void PlanePainter::drawDot(QPainter& painter, PlanePoint at, Ink ink, double size, bool filled) const {
    if (!area_.contains(pixelOf(at))) return;
    painter.setPen(QPen(filled ? theme_.paper() : theme_.colour(ink), filled ? 1 : theme_.lineWidth()));
    painter.setBrush(filled ? QBrush(theme_.colour(ink)) : QBrush());
    painter.drawEllipse(pixelOf(at), size * theme_.lineWidth(), size * theme_.lineWidth());
}

void PlanePainter::drawArrow(QPainter& painter, PlanePoint from, PlanePoint to, const QPen& pen) const {
    drawPath(painter, {from, to}, pen);
    const QLineF shaft(pixelOf(to), pixelOf(from));
    if (!area_.contains(shaft.p1()) || shaft.length() < 4) return;
    QPolygonF head{shaft.p1()};
    for (const double turn : {-22, 22})
        head << shaft.p1() +
                    QLineF::fromPolar(std::min(shaft.length(), 0.7 * theme_.em()), shaft.angle() + turn).p2();
    painter.setPen(Qt::NoPen);
    painter.setBrush(pen.color());
    painter.drawPolygon(head);
}

void PlanePainter::paintAxes(QPainter& painter) const {
    const double em = theme_.em();
    painter.setPen(theme_.colour(Ink::Muted));
    for (const Tick& tick : linearTicks({visible_.least[0], visible_.most[0]}, 10)) {
        Label(tick.text).draw(painter, {pixelOf({tick.at, 0}).x(), area_.bottom() + 0.7 * em}, Qt::AlignHCenter);
    }
    for (const Tick& tick : linearTicks({visible_.least[1], visible_.most[1]}, 10)) {
        const double y = pixelOf({0, tick.at}).y();
        if (y > area_.top() + 1.2 * em)
            Label(tick.text).draw(painter, {area_.left() - 0.35 * em, y}, Qt::AlignRight);
    }
    Label::verbatim(scene_.axisNames[0])
        .draw(painter, area_.bottomRight() + (isNarrow_ ? QPointF(0, 1.7) : QPointF(1.2, 0.7)) * em,
              isNarrow_ ? Qt::AlignRight : Qt::AlignLeft, 8 * em);
    Label::verbatim(scene_.axisNames[1])
        .draw(painter, {area_.left() - 0.35 * em, area_.top() + 0.3 * em}, Qt::AlignRight, area_.left() - 0.4 * em);
    painter.setPen(theme_.colour(Ink::Muted, 0.4));
    painter.setBrush(Qt::NoBrush);
    painter.drawRect(area_);
}

/// One that stands out has its name, and is hatched on the side that it forbids.
void PlanePainter::paintBoundary(QPainter& painter, const HalfPlane& half, bool standsOut) const {
    const double reach = 2 * (maxAbs(visible_.least) + maxAbs(visible_.most)) / norm(half.normal);
    const PlanePoint foot = half.foot();
    const PlanePoint along{-half.normal[1] * reach, half.normal[0] * reach};
    const auto line = visiblePart(
        {pixelOf({foot[0] - along[0], foot[1] - along[1]}), pixelOf({foot[0] + along[0], foot[1] + along[1]})});
    if (!line) return;
    painter.setPen(
        standsOut
            ? QPen(theme_.colour(Ink::Blue), theme_.lineWidth())
            : QPen(theme_.colour(Ink::Blue, scene_.plane.halfPlanes().size() <= fewBoundaries ? 0.4 : 0.16), 1));
    painter.drawLine(*line);
    if (!standsOut) return;

    const double em = theme_.em();
    const QPointF outwards = QLineF::fromPolar(em, line->angle() - 90).p2();
    const QPointF slanted = QLineF::fromPolar(0.6 * em, line->angle() - 55).p2();
    const int strokes = static_cast<int>(line->length() / (0.6 * em));
    painter.setPen(QPen(theme_.colour(Ink::Blue, 0.55), 1));
    for (int k = 0; k < strokes; ++k) {
        const QPointF from = line->pointAt((k + 0.5) / strokes);
        if (const auto stroke = visiblePart({from, from + slanted})) painter.drawLine(*stroke);
    }
    const QPointF at = line->pointAt(0.25) - 0.8 * outwards;
    painter.setPen(theme_.colour(Ink::Blue));
    if (area_.contains(at))
        Label::verbatim(labelOf(half)).draw(painter, at, outwards.x() > 0 ? Qt::AlignRight : Qt::AlignLeft, 8 * em);
}

void PlanePainter::paintRegion(QPainter& painter) const {
    QPolygonF polygon;
    for (const PlanePoint corner : scene_.plane.region(visible_)) polygon << pixelOf(corner);
    const std::vector<HalfPlane>& halves = scene_.plane.halfPlanes();
    const bool showsSides = scene_.isInfeasible && halves.size() <= fewBoundaries;
    for (std::size_t k = 0; k < halves.size(); ++k)
        paintBoundary(painter, halves[k], showsSides || scene_.active == k);
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme_.colour(Ink::Sky, 0.12));
    painter.drawPolygon(polygon);

    // Where the region runs out of the picture it has no edge.
    const QRectF inside = area_.adjusted(0.5, 0.5, -0.5, -0.5);
    const bool isSegment = std::ranges::any_of(halves, &HalfPlane::isEquality);
    painter.setPen(isSegment
                       ? QPen(theme_.tint(Ink::Blue, 0.5), 3.5 * theme_.lineWidth(), Qt::SolidLine, Qt::RoundCap)
                       : QPen(theme_.colour(Ink::Blue, 0.8), 0.7 * theme_.lineWidth()));
    for (qsizetype k = 0; k < polygon.size(); ++k) {
        const QLineF edge(polygon[k], polygon[(k + 1) % polygon.size()]);
        if (inside.contains(edge.center())) painter.drawLine(edge);
    }
}

void PlanePainter::paintCaption(QPainter& painter) const {
    if (scene_.caption.isEmpty()) return;
    const double em = theme_.em();
    constexpr int flags = Qt::AlignHCenter | Qt::AlignBottom | Qt::TextWordWrap;
    const QRectF text = painter.boundingRect(area_.adjusted(em, 0, -em, -0.6 * em), flags, scene_.caption);
    painter.setPen(theme_.colour(Ink::Muted, 0.4));
    painter.setBrush(theme_.paper());
    painter.drawRect(text.adjusted(-0.4 * em, -0.2 * em, 0.4 * em, 0.2 * em));
    painter.setPen(theme_.colour(Ink::Text));
    painter.drawText(text, flags, scene_.caption);
}

/// Marching triangles over a grid.
void PlanePainter::paintContours(QPainter& painter) const {
    const int cells = scene_.plane.isLinear() ? 1 : 36;
    const auto node = [&](int i, int j) {
        return PlanePoint{std::lerp(visible_.least[0], visible_.most[0], 1.0 * i / cells),
                          std::lerp(visible_.least[1], visible_.most[1], 1.0 * j / cells)};
    };
    std::vector<std::array<PlanePoint, 3>> triangles;
    Range values{infinity, -infinity};
    for (int k = 0; k < 2 * cells * cells; ++k) {
        const int i = k / 2 / cells;
        const int j = k / 2 % cells;
        for (const PlanePoint corner :
             triangles.emplace_back(std::array{node(i, j), node(i + k % 2, j + 1 - k % 2), node(i + 1, j + 1)})) {
            values = {std::min(values.least, scene_.plane.objective(corner)),
                      std::max(values.most, scene_.plane.objective(corner))};
        }
    }
    for (int step = 1; step < 12; ++step) {
        const double level = values.at(std::pow(step / 12.0, scene_.plane.isLinear() ? 1 : 2));
        for (const auto& corners : triangles) {
            std::vector<PlanePoint> crossings;
            for (std::size_t k = 0; k < 3; ++k) {
                const PlanePoint a = corners.at(k);
                const PlanePoint b = corners.at((k + 1) % 3);
                const double share = Range{scene_.plane.objective(a), scene_.plane.objective(b)}.share(level);
                if (share >= 0 && share < 1)
                    crossings.push_back({std::lerp(a[0], b[0], share), std::lerp(a[1], b[1], share)});
            }
            drawPath(painter, crossings, QPen(theme_.colour(Ink::Green, 0.3), 1, Qt::SolidLine, Qt::FlatCap));
        }
    }
}

void PlanePainter::paintSolve(QPainter& painter) const {
    if (!scene_.start) return;
    if (scene_.exact)
        drawArrow(painter, *scene_.start, *scene_.exact,
                  QPen(theme_.colour(Ink::Red), theme_.lineWidth(), Qt::DashLine));
    drawPath(painter, scene_.trials, QPen(theme_.colour(Ink::Orange, 0.5), 1));
    constexpr std::size_t mostNumbered = 12;
    std::vector<QPointF> numbered;
    for (std::size_t k = 0; k < scene_.trials.size(); ++k) {
        drawDot(painter, scene_.trials[k], Ink::Orange, 1.7);
        const QPointF at = pixelOf(scene_.trials[k]);
        const auto isNear = [&](QPointF other) { return QLineF(at, other).length() < 1.3 * theme_.em(); };
        if (!area_.contains(at) || numbered.size() == mostNumbered || std::ranges::any_of(numbered, isNear))
            continue;
        painter.setPen(theme_.colour(Ink::Orange));
        Label(QString::number(k + 1)).draw(painter, numbered.emplace_back(at) + QPointF(0.35, 0.55) * theme_.em());
    }
    if (scene_.stop > 0 && scene_.stop <= scene_.trials.size())
        drawDot(painter, scene_.trials[scene_.stop - 1], Ink::Orange, 3.8, false);
}

void PlanePainter::paintLegend(QPainter& painter) const {
    const double em = theme_.em();
    const std::array<std::pair<const char*, Stroke>, 6> entries{{{"feasible region", {Ink::Blue}},
                                                                 {"better objective", {Ink::Green}},
                                                                 {"central path", {Ink::Purple}},
                                                                 {"outer iterates", {Ink::Text}},
                                                                 {"exact Newton step", {Ink::Red, Qt::DashLine}},
                                                                 {"inner iterations", {Ink::Orange, Qt::DotLine}}}};
    for (int place = 0; const auto& [name, stroke] : entries) {
        const auto [column, row] = std::div(place++, isNarrow_ ? 3 : 6);
        const QPointF at =
            (isNarrow_ ? QPointF(em, area_.bottom() + 3 * em) : area_.topRight() + QPointF(0.6, 0.5) * em) +
            QPointF(9 * column, 1.15 * row) * em;
        painter.setPen(QPen(theme_.colour(stroke.ink), theme_.lineWidth(), stroke.dash));
        painter.drawLine(at, at + QPointF(1.1 * em, 0));
        painter.setPen(theme_.colour(Ink::Text));
        Label(name).draw(painter, at + QPointF(1.4 * em, 0));
    }
}

void PlanePainter::paint(QPainter& painter) const {
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(font_);
    paintContours(painter);
    paintRegion(painter);
    paintAxes(painter);
    drawPath(
        painter, scene_.plane.centralPath(scene_.box),
        QPen(theme_.tint(Ink::Purple, 0.7), 2.8 * theme_.lineWidth(), Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    const bool holdsArrow = scene_.active == scene_.plane.halfPlanes().size();
    drawArrow(painter, scene_.arrowFoot, scene_.arrowTip(),
              QPen(theme_.colour(Ink::Green), (holdsArrow ? 1.8 : 1.2) * theme_.lineWidth()));
    drawDot(painter, scene_.arrowTip(), Ink::Green, 3.5, false);
    drawPath(painter, scene_.iterates, QPen(theme_.colour(Ink::Text, 0.6), 0.6 * theme_.lineWidth()));
    for (const PlanePoint iterate : scene_.iterates) drawDot(painter, iterate, Ink::Text, 2);
    paintSolve(painter);
    paintCaption(painter);
    paintLegend(painter);
}

}  // namespace ipmscope
