#pragma once

#include "core/study/runs/replay.hpp"
#include "ui/plots/plot_model.hpp"

namespace ipmscope {

/// The infeasibilities that each of a solve's first `count` iterations would lead to, and the parts that they are
/// the sums of. The replay must have the parts, and its system.
PlotModel partsPlot(const SolveTrace& solve, const Replay& replay, std::size_t count);

}  // namespace ipmscope
