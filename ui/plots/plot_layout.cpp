#include "ui/plots/plot_layout.hpp"

#include <QWidget>
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "ui/plots/pane_legend.hpp"
#include "ui/plots/plot_geometry.hpp"

namespace ipmscope {
namespace {

/// One pixel is left free all round for the focus frame.
double heightOfMargins(const std::vector<PaneState>& states) {
    double total = 2;
    for (const PaneState& state : states) total += state.margins.top() + state.margins.bottom();
    return total;
}

double stretchOf(const std::vector<PaneState>& states) {
    double total = 0;
    for (const PaneState& state : states) total += state.pane->stretch;
    return total;
}

}  // namespace

PlotLayout::PlotLayout(const PlotModel& plot, Range x, const QWidget& widget, bool forPrint)
    : plot_(plot),
      x_(x),
      em_(Theme(widget).em()),
      font_(smallerFont(widget.font())),
      width_(widget.width()),
      forPrint_(forPrint) {}

std::vector<PaneState> PlotLayout::stacked(const Panes& panes) const {
    const bool hasLabels =
        std::ranges::any_of(plot_.marks, [](const Guide& mark) { return !mark.label.text.isEmpty(); });
    std::vector<PaneState> states;
    for (const PaneModel* pane : panes) {
        PaneState state{
            .plot = &plot_, .pane = pane, .x = x_, .isFirst = states.empty(), .isLast = pane == panes.back()};
        double above = state.isFirst && hasLabels ? 2.1 : 0.3;
        if (forPrint_) {
            const bool needsKeys = state.isFirst || !haveSameCurves(*pane, *states.back().pane);
            above += FlowingLegend::lineHeight *
                     state.printedLegend.emplace(*pane, needsKeys, font_, em_, width_ - 3 * em_).lines;
        } else if (plot_.hasOneLegend) {
            above += 0.8;
        }
        const double below = forPrint_ ? (state.isLast ? 2.3 : 0.4) : (state.isLast ? 1.45 : 0.3);
        if (!plot_.isBare) state.margins = {0, above * em_, 0, below * em_};
        states.push_back(std::move(state));
    }
    return states;
}

double PlotLayout::leastHeight(const PaneModel& pane) const {
    if (forPrint_) return 0;
    const double rows = plot_.hasOneLegend ? 0 : std::min(5.0, static_cast<double>(pane.curves.size())) + 1;
    // Large type is read from afar, and so needs more than its share.
    return std::max(em_ * em_ / 7.3, (LegendSizes::row * rows - LegendSizes::overhang) * em_ + 1);
}

bool PlotLayout::hasRoom(const Panes& panes, double height) const {
    double needed = heightOfMargins(stacked(panes));
    for (const PaneModel* pane : panes) needed += leastHeight(*pane);
    return needed <= height;
}

int PlotLayout::printedHeight(const Panes& panes) const {
    const std::vector<PaneState> states = stacked(panes);
    return qRound(heightOfMargins(states) + std::max(0.56 * std::min(width_, 560),
                                                     stretchOf(states) * std::clamp(0.04 * width_, 20.0, 30.0)));
}

/// By their stretch, but a pane that would be too low takes what it needs from the others.
void PlotLayout::shareHeight(std::vector<PaneState>& states, double height) const {
    double left = std::max(0.0, height - heightOfMargins(states));
    double stretches = stretchOf(states);
    double needed = 0;
    Panes neediestFirst;
    for (const PaneState& state : states) needed += leastHeight(*neediestFirst.emplace_back(state.pane));
    std::ranges::sort(neediestFirst, std::greater(),
                      [this](const PaneModel* pane) { return leastHeight(*pane) / pane->stretch; });
    const double granted = needed > left ? left / needed : 1;
    std::map<const PaneModel*, double> heights;
    for (const PaneModel* pane : neediestFirst) {
        left -= heights[pane] = std::max(granted * leastHeight(*pane), left * pane->stretch / stretches);
        stretches -= pane->stretch;
    }
    for (double top = 1; PaneState & state : states) {
        const double bottom = top + state.margins.top() + heights[state.pane] + state.margins.bottom();
        state.place = QRect(QPoint(1, qRound(top)), QPoint(width_ - 2, qRound(bottom) - 1));
        const double start = state.margins.top() - 0.15 * em_;
        state.legendHeights = plot_.hasOneLegend
                                  ? Range{0.15 * em_ - state.place.top(), height - 1.3 * em_ - state.place.top()}
                                  : Range{start, start + heights[state.pane] + LegendSizes::overhang * em_};
        top = bottom;
    }
}

double PlotLayout::axisWidth(const PaneState& state) const {
    double width = (forPrint_ ? 2.5 : 3.7) * em_;
    const double height = state.place.height() - state.margins.top() - state.margins.bottom();
    for (const Tick& tick : valueTicks(state.y, state.pane->logarithmic, height / em_)) {
        // Shaping text is slow, and a short number fits in any case.
        if (static_cast<double>(tick.text.size()) * 0.5 * em_ > width)
            width = std::max(width, Label(tick.text).width(font_) + 0.45 * em_);
    }
    return width;
}

/// Gives it as many columns as it needs and has room for, and returns the width that it wants.
double PlotLayout::fitLegend(PaneState& state) const {
    const double gap = LegendSizes::gap * em_;
    // A narrow plot needs its width for the data.
    const double most = (width_ < 24 * em_ ? 0.28 : 0.42) * width_;
    std::vector<double> widths;
    for (const Curve* curve : legendEntries(state)) {
        const bool hasValue = !curve->points.empty() && curve->style != Curve::Style::Cloud;
        widths.push_back(gap + curve->name.width(font_) + (LegendSizes::indent + (hasValue ? 3.7 : 0.3)) * em_);
    }
    const auto rows =
        static_cast<std::size_t>(std::max(1.0, state.legendHeights.span() / (LegendSizes::row * em_) - 1));
    double total = 0;
    for (std::size_t count = std::max<std::size_t>(1, (widths.size() + rows - 1) / rows); count > 0; --count) {
        state.legendColumns.assign(count, gap);
        for (std::size_t k = 0; k < widths.size(); ++k) {
            double& column = state.legendColumns[k / ((widths.size() + count - 1) / count)];
            column = std::max(column, widths[k]);
        }
        total = std::accumulate(state.legendColumns.begin(), state.legendColumns.end(), 0.0);
        if (total <= most) break;
    }
    const double content =
        std::max({total - gap, plot_.hasOneLegend ? 0 : state.pane->title.width(bolderFont(font_)),
                  state.isLast ? plot_.xLabel.width(font_) : 0});
    return std::max(plot_.legendWidth * em_, content > 0 ? std::min(content + gap + 0.5 * em_, most) : 0);
}

std::vector<PaneState> PlotLayout::statesOf(const Panes& panes, double height) const {
    std::vector<PaneState> states = stacked(panes);
    shareHeight(states, height);
    double left = 0;
    double right = 0;
    for (PaneState& state : states) {
        state.y = fittedRange(*state.pane, x_);
        if (plot_.isBare) continue;
        left = std::max(left, axisWidth(state));
        right = std::max(right, forPrint_ ? 0.3 * em_ : fitLegend(state));
    }
    for (PaneState& state : states) state.margins += QMarginsF(left, 0, right, 0);
    return states;
}

}  // namespace ipmscope
