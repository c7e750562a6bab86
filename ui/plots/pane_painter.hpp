#pragma once

#include <QRectF>
#include <map>

#include "ui/plots/plot_figure.hpp"

class QPainter;

namespace ipmscope {

/// One pane's part of a plot, with the state that the stack shares between its panes.
struct PaneState {
    const PlotModel* plot = nullptr;
    const PaneModel* pane = nullptr;
    Range x;
    std::optional<double> cursor;
    /// The first pane carries the marks' labels, and the last the x axis.
    bool isFirst = false;
    bool isLast = false;
    bool isWatched = false;
    /// In ems.
    double legendWidth = 0;
    /// A figure for print has its legend above the pane, and no values in it.
    std::optional<FlowingLegend> printedLegend{};
};

/// The room that a pane needs above and below its plot area.
QMarginsF paneMargins(const PaneState& state, const Theme& theme);

/// Everything in a pane but its lines, and the mapping between data and pixels.
class PanePainter {
public:
    PanePainter(const PaneState& state, const QWidget& widget);

    QRectF area() const { return area_; }
    Range y() const { return y_; }
    double pixelOfX(double x) const { return area_.left() + state_.x.share(x) * area_.width(); }
    double pixelOfValue(double value) const;
    double xAt(double pixel) const { return state_.x.at((pixel - area_.left()) / area_.width()); }
    double valueAt(double pixel) const;
    const Curve* legendEntryAt(QPointF position) const;

    void paintBehind(QPainter& painter) const;
    void paintOver(QPainter& painter) const;

private:
    double pixelOfAxis(double value) const { return area_.bottom() - y_.share(value) * area_.height(); }
    double legendRowHeight() const;
    QPen penOf(const Guide& guide) const;
    void paintAxes(QPainter& painter) const;
    void paintBars(QPainter& painter) const;
    void paintDot(QPainter& painter, QPointF at, Stroke stroke, double size = 1) const;
    void paintSpacedDots(QPainter& painter, const Curve& curve) const;
    void paintDots(QPainter& painter) const;
    void paintDepartures(QPainter& painter) const;
    void paintLevels(QPainter& painter) const;
    void paintMarks(QPainter& painter) const;
    std::map<const Guide*, QRectF> placesOfMarkLabels() const;
    void paintMarkLabels(QPainter& painter) const;
    void paintSample(QPainter& painter, const Curve& curve, QPointF left, double width) const;
    void paintLegend(QPainter& painter) const;
    void paintPrintedLegend(QPainter& painter) const;
    void paintCursor(QPainter& painter) const;
    void paintTag(QPainter& painter, const Label& label, QPointF anchor, Qt::Alignment side, Ink ink) const;

    PaneState state_;
    Theme theme_;
    QFont font_;
    QRectF bounds_;
    QRectF area_;
    Range y_;
};

}  // namespace ipmscope
