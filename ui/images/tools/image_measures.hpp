#pragma once

#include <QLineF>
#include <QRectF>
#include <QSizeF>
#include <optional>

#include "core/problems/presentation.hpp"
#include "ui/plots/plot_model.hpp"

/// Numbers read off a field. Places are given as shares of its width and height, from the top left.
namespace ipmscope {

/// From the 0.5th to the 99.5th percentile, at any magnitude. It starts at zero for what is never negative, and is
/// symmetric if asked.
Range automaticRange(const Field& field, bool symmetric);

std::vector<double> histogramOf(const Field& field, Range range, std::size_t bins);

/// The pixel at a place, or the nearest one, as (column, row).
QPoint pixelAt(const Field& field, QPointF place);
double valueAt(const Field& field, QPoint pixel);

/// In the unit of `pixel`, which is a pixel's width and height.
QPointF extentOf(const Field& field, QLineF line, QSizeF pixel);

/// Values along a line, against the distance from its start.
std::vector<QPointF> profileOf(const Field& field, QLineF line, QSizeF pixel);

/// For a line across one step: the distance in which the image rises from 10% to 90% of that step. Absent if the
/// line's ends are not the step's two levels.
std::optional<double> edgeWidthOf(const Field& field, QLineF line, QSizeF pixel);

}  // namespace ipmscope
