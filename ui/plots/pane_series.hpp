#pragma once

#include "ui/plots/pane_frame.hpp"

class QAreaSeries;
class QChart;
class QLineSeries;
class QScatterSeries;
class QXYSeries;

namespace ipmscope {

/// A pane's lines, dots and bars as the series of a chart that fills the pane.
class PaneSeries {
public:
    explicit PaneSeries(QChart& chart) : chart_(chart) {}

    void show(const PaneFrame& frame);

private:
    /// A series is slow to make, so each is used again for whatever comes next.
    template <class Series>
    struct Pool {
        std::vector<Series*> all;
        std::size_t used = 0;
    };

    template <class Series>
    Series& next(Pool<Series>& pool);
    void setPixels(QXYSeries& series, QList<QPointF> pixels) const;
    void addLine(const QString& name, const QPen& pen, QList<QPointF> pixels);
    void addPieces(const PaneFrame& frame, const Curve& curve, Range x, double strength);
    void addDots(const PaneFrame& frame, const Curve& curve);
    void addBars(const PaneFrame& frame);

    QChart& chart_;
    Pool<QAreaSeries> bars_;
    Pool<QLineSeries> lines_;
    Pool<QLineSeries> roundDots_;
    Pool<QScatterSeries> shapedDots_;
};

}  // namespace ipmscope
