#pragma once

#include <QLineF>
#include <QRectF>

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

/// Values along a line, against the distance from its start in the field's own unit.
std::vector<QPointF> profileOf(const Field& field, QLineF line);

struct RegionStatistics {
    double mean = 0;
    double deviation = 0;
    int pixels = 0;
};

RegionStatistics statisticsOf(const Field& field, QRectF region);

}  // namespace ipmscope
