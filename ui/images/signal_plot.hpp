#pragma once

#include "core/problems/presentation.hpp"
#include "ui/plots/plot_model.hpp"

namespace ipmscope {

/// A pane for each one-dimensional field, over its counterpart among `truths` if there is one.
PlotModel signalPlot(const std::vector<Field>& fields, const std::vector<Field>& truths);

}  // namespace ipmscope
