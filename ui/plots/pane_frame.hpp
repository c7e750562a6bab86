#pragma once

#include <QPen>
#include <QRectF>

#include "ui/plots/plot_figure.hpp"

namespace ipmscope {

/// One pane's part of a plot, with the state that the stack shares between its panes.
struct PaneState {
    const PlotModel* plot = nullptr;
    const PaneModel* pane = nullptr;
    Range x{};
    /// As the axis holds it.
    Range y{};
    /// The first pane carries the marks' labels, and the last the x axis.
    bool isFirst = false;
    bool isLast = false;
    /// Within the stack.
    QRect place{};
    /// Around the data.
    QMarginsF margins{};
    /// From the pane's top. One legend for all panes reaches beyond each, which draws its own part.
    Range legendHeights{};
    /// The width that each column wants.
    std::vector<double> legendColumns{};
    /// A figure for print has its legend above the pane, and no values in it.
    std::optional<FlowingLegend> printedLegend{};

    bool isWatched = false;
    std::optional<double> cursor{};
    /// Whose values the legend shows.
    const PaneModel* readPane = nullptr;
};

/// Something drawn in a pane that explains itself.
struct Hint {
    QRectF place;
    Label name;
    QString meaning;
    /// Whether the arrow keys stop at it.
    bool isOnTour = true;

    QString asRichText() const;
};

/// Dots cannot be dashed, so their shape backs the colour up.
struct Dot {
    enum class Shape { Round, Square, Diamond, Triangle, Star };

    Shape shape;
    double width;
};

/// The mapping between a pane's data and its pixels, and the looks that its series and its legend share.
class PaneFrame {
public:
    PaneFrame(const PaneState& state, const QWidget& widget);

    double pixelOfX(double x) const { return area.left() + state.x.share(x) * area.width(); }
    double pixelOfAxis(double value) const { return area.bottom() - state.y.share(value) * area.height(); }
    double pixelOfValue(double value) const;
    double xAt(double pixel) const { return state.x.at((pixel - area.left()) / area.width()); }
    double valueAt(double pixel) const;
    /// The part of it that is in view.
    QRectF placeOf(const Bar& bar) const;

    QPen penOf(const Curve& curve, double strength = 1) const;
    Dot dotOf(const Curve& curve) const;

    PaneState state;
    Theme theme;
    QFont font;
    QRectF bounds;
    /// Where the data are.
    QRectF area;
};

}  // namespace ipmscope
