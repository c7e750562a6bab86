#pragma once

#include <QFont>
#include <QTransform>
#include <optional>

#include "core/problems/explicit/plane.hpp"
#include "ui/style/theme.hpp"

class QPainter;

namespace ipmscope {

/// The units of y that are drawn as long as one of x. Angles are kept true, unless the two are of quite different
/// sizes.
double stretchOf(const PlaneBox& box);

/// All that is drawn of a problem in two variables.
struct PlaneScene {
    Plane plane;
    std::array<std::string, 2> axisNames;
    PlaneBox box;
    std::vector<PlanePoint> iterates{};
    /// The selected solve: where it starts, where each inner iteration would have led, and the exact direction
    /// would.
    std::optional<PlanePoint> start{};
    std::vector<PlanePoint> trials{};
    std::size_t stop = 0;
    std::optional<PlanePoint> exact{};
    /// Where the objective's arrow begins, and its length along each axis for a gradient of 1.
    PlanePoint arrowFoot{};
    PlanePoint arrowScale{1, 1};
    /// The half-plane under the user's hand; one past the last for the arrow.
    std::optional<std::size_t> active{};
    /// Why there is no optimum to see.
    QString caption{};
    bool isInfeasible = false;

    PlanePoint arrowTip() const;
};

/// Draws a scene to fill a widget's rectangle, and maps between its coordinates and pixels.
class PlanePainter {
public:
    PlanePainter(const PlaneScene& scene, const QWidget& widget);

    QPointF pixelOf(PlanePoint x) const { return toPixels_.map(QPointF(x[0], x[1])); }
    PlanePoint pointAt(QPointF pixel) const;
    /// In pixels.
    double distanceTo(const HalfPlane& half, QPointF pixel) const;

    void paint(QPainter& painter) const;
    /// In a narrow widget the legend stands below the picture, and otherwise beside it.
    bool isNarrow() const { return isNarrow_; }
    bool shows(PlanePoint x) const { return area_.contains(pixelOf(x)); }

private:
    std::optional<QLineF> visiblePart(QLineF line) const;
    void drawLine(QPainter& painter, PlanePoint from, PlanePoint to) const;
    void drawPath(QPainter& painter, const std::vector<PlanePoint>& points, const QPen& pen) const;
    void drawDot(QPainter& painter, PlanePoint at, Ink ink, double size, bool filled = true) const;
    void drawArrow(QPainter& painter, PlanePoint from, PlanePoint to, const QPen& pen) const;
    void paintAxes(QPainter& painter) const;
    void paintRegion(QPainter& painter) const;
    void paintBoundary(QPainter& painter, const HalfPlane& half, bool standsOut) const;
    void paintCaption(QPainter& painter) const;
    void paintContours(QPainter& painter) const;
    void paintSolve(QPainter& painter) const;
    void paintLegend(QPainter& painter) const;

    const PlaneScene& scene_;
    Theme theme_;
    QFont font_;
    bool isNarrow_;
    QRectF area_;
    QTransform toPixels_;
    PlaneBox visible_;
};

}  // namespace ipmscope
