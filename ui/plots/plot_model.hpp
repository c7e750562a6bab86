#pragma once

#include <optional>
#include <vector>

#include "ui/style/theme.hpp"
#include "ui/style/typeset.hpp"

/// What a plot shows, as plain data. Views build it, and PlotStack draws it. A `meaning` is a sentence or two that
/// the user gets by pointing at the thing, or from the keyboard.
namespace ipmscope {

struct Range {
    double least = 0;
    double most = 1;

    double span() const { return most - least; }
    double share(double value) const { return (value - least) / span(); }
    double at(double share) const { return least + share * span(); }
    bool contains(double value) const { return value >= least && value <= most; }
    bool operator==(const Range&) const = default;
};

struct Curve {
    /// A Key is only in the legend, with its values. A Cloud is small dots, many at one x, with no value to read
    /// out.
    enum class Style { Line, Dots, LineWithDots, Key, Cloud };

    Label name;
    Stroke stroke;
    /// In order of x.
    std::vector<QPointF> points{};
    QString meaning{};
    Style style = Style::Line;
    /// From here on it is drawn faded.
    std::optional<double> fadesAt{};
    /// Whether each value holds until the next point.
    bool isStepped = false;
    /// A line is drawn wide and pale, so that curves which run along it still show. Dots are drawn large.
    bool isBroad = false;

    bool hasLine() const { return style == Style::Line || style == Style::LineWithDots; }
    bool operator==(const Curve&) const = default;
};

/// A labelled line across one pane, or down through all of them.
struct Guide {
    double at = 0;
    Label label{};
    Stroke stroke{Ink::Muted, Qt::DashLine};
    /// If it has a name here, it can be dragged.
    QString handle{};
    bool strong = false;
    /// A handle's label is on the left, where a var has no values yet, unless the curve crosses it there.
    bool isLabelledAtRight = false;
    QString meaning{};
    /// A mark's label where the whole one would crowd out another.
    Label brief{};

    bool operator==(const Guide&) const = default;
};

/// It stands on the pane's floor, or on the bar before it with the same `x`.
struct Bar {
    Range x;
    Range y;
    Ink ink = Ink::Blue;
    double opacity = 1;
    bool outlined = false;
    QString meaning{};

    bool operator==(const Bar&) const = default;
};

struct PaneModel {
    /// Lessons and the user's choice of panes go by this.
    QString id;
    Label title;
    bool logarithmic = false;
    std::vector<Curve> curves{};
    std::vector<Guide> levels{};
    std::vector<Bar> bars{};
    /// Fitted to the data if absent.
    std::optional<Range> yRange{};
    /// Shown inside the pane, such as to say why a curve is missing.
    Label note{};
    int stretch = 2;
    QString meaning{};
    /// Where there is no room for all, the least important give way, and of equals the lowest.
    int importance = 0;
    QString noteMeaning{};

    bool operator==(const PaneModel&) const = default;
};

struct PlotModel {
    Label xLabel{};
    Range xRange{};
    bool integerX = true;
    /// Whether x is the log10 of what the axis shows.
    bool exponentX = false;
    std::vector<PaneModel> panes{};
    std::vector<Guide> marks{};
    std::optional<Range> shaded{};
    /// Where the legends read out their values while there is no cursor.
    std::optional<double> restingCursor{};
    /// At least, in lines of text.
    double legendWidth = 8.6;
    /// For panes that have the same curves: one legend beside them all, which reads out the pane under the pointer.
    bool hasOneLegend = false;
    QString xMeaning{};
    QString shadedMeaning{};
    /// For a small plot beside a control: the data fill it, without axes or legend.
    bool isBare = false;

    bool operator==(const PlotModel&) const = default;
};

}  // namespace ipmscope
