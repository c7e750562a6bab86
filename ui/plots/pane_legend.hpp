#pragma once

#include "ui/plots/pane_frame.hpp"

class QPainter;

namespace ipmscope {

/// Of a legend on the screen, in ems.
struct LegendSizes {
    /// The least in which its type keeps its size.
    static constexpr double row = 0.8;
    /// By how much it may be higher than its pane's data.
    static constexpr double overhang = 0.25;
    /// Before each column, and from there to the names.
    static constexpr double gap = 0.6;
    static constexpr double indent = 1.4;
};

/// The pane's curves; for one legend, those of all panes, each name once.
std::vector<const Curve*> legendEntries(const PaneState& state);

/// What the pane's title and its axis of values say of themselves.
Hint hintOfPane(const PaneModel& pane, QRectF place);

/// The pane's title and legend. It adds their hints.
void paintLegend(const PaneFrame& frame, QPainter& painter, std::vector<Hint>& hints);

}  // namespace ipmscope
