#pragma once

#include <QList>

#include "ui/plots/plot_model.hpp"

namespace ipmscope {

struct Tick {
    double at;
    QString text;
};

/// At most about `count` round values.
std::vector<Tick> linearTicks(Range range, int count, bool integers = false);

/// For an axis that holds the log10 of its values. Less than a decade gets ticks too.
std::vector<Tick> logTicks(Range exponents, int count);

/// For a pane's axis of values that is so many lines of text high.
std::vector<Tick> valueTicks(Range range, bool logarithmic, double lines);

/// A value as its pane's axis holds it. On a logarithmic one, zero lies far below any range.
double axisValue(double value, bool logarithmic);

/// The axis range that shows what a pane has within `x`.
Range fittedRange(const PaneModel& pane, Range x);

/// The pieces of a curve that lie within `x` and `y`, in axis values, thinned to the least and the most in each of
/// `columns`. Nothing is drawn where it is off the axis: along the edge it would look like a plateau. Only a
/// gap that thinning could have made, of two columns, is closed.
std::vector<QList<QPointF>> visibleLines(const Curve& curve, bool logarithmic, Range x, Range y, int columns);

/// The places on the edges of `y` at which a curve has gone off the axis, as zero does on a logarithmic one.
std::vector<QPointF> departures(const Curve& curve, bool logarithmic, Range x, Range y);

/// The value of the curve's point at `x`, or within `reach` of it.
std::optional<double> valueNear(const Curve& curve, double x, double reach);

}  // namespace ipmscope
