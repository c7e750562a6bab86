#pragma once

#include "ui/plots/pane_frame.hpp"

namespace ipmscope {

/// Shares a widget's room out between the panes of a plot, their axes and their legends.
class PlotLayout {
public:
    using Panes = std::vector<const PaneModel*>;

    PlotLayout(const PlotModel& plot, Range x, const QWidget& widget, bool forPrint);

    /// Whether each of them could be read in this height.
    bool hasRoom(const Panes& panes, double height) const;
    std::vector<PaneState> statesOf(const Panes& panes, double height) const;
    /// The height that suits them in print.
    int printedHeight(const Panes& panes) const;

private:
    /// With their upper and lower margins, but no place yet.
    std::vector<PaneState> stacked(const Panes& panes) const;
    double leastHeight(const PaneModel& pane) const;
    void shareHeight(std::vector<PaneState>& states, double height) const;
    double axisWidth(const PaneState& state) const;
    double fitLegend(PaneState& state) const;

    const PlotModel& plot_;
    Range x_;
    double em_;
    QFont font_;
    int width_;
    bool forPrint_;
};

}  // namespace ipmscope
