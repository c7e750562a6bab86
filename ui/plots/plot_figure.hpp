#pragma once

#include "ui/plots/plot_model.hpp"

/// What sets a plot in print apart from one on the screen.
namespace ipmscope {

/// Without notes to the user, and with the curves of a pane told apart by their dashes, for printing in grey.
PlotModel forPrint(PlotModel model);

/// The places along x at which its curves gain a point, thinned to at most so many; the last is kept.
std::vector<double> stagesOf(const PlotModel& model, int most);
/// Without what lies beyond x, but in the frame of the whole.
PlotModel grownTo(PlotModel model, double x);

/// A pane's title and keys, set as lines of text above it.
struct FlowingLegend {
    /// With `keys`, for a pane whose curves are not those of the one above.
    FlowingLegend(const PaneModel& pane, bool keys, const QFont& font, double em, double width);

    /// A line is this many ems high, and a key's sample this many wide.
    static constexpr double lineHeight = 0.95;
    static constexpr double sampleWidth = 1.7;

    /// For each curve: from the left, and which line.
    std::vector<std::pair<double, int>> places;
    int lines = 1;
};

bool haveSameCurves(const PaneModel& a, const PaneModel& b);

/// A row for each point, bar and line within the plot's range.
std::string plotCsv(const PlotModel& model);

}  // namespace ipmscope
