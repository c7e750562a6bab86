#include "ui/plots/plot_figure.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/io/csv.hpp"
#include "ui/plots/plot_geometry.hpp"

namespace ipmscope {

PlotModel forPrint(PlotModel model) {
    for (PaneModel& pane : model.panes) {
        // A histogram's note gives its range.
        if (pane.bars.empty() && !pane.curves.empty()) pane.note = {};
        std::vector<Qt::PenStyle> taken;
        for (Curve& curve : pane.curves) {
            if (curve.isBroad || curve.style == Curve::Style::Cloud) continue;
            const auto isFree = [&](Qt::PenStyle dash) { return std::ranges::count(taken, dash) == 0; };
            const auto isUnwanted = [&](Qt::PenStyle dash) {
                return isFree(dash) && std::ranges::none_of(pane.curves, [&](const Curve& other) {
                           return other.stroke.dash == dash;
                       });
            };
            if (const auto* spare = std::ranges::find_if(allDashes, isUnwanted);
                !isFree(curve.stroke.dash) && spare != allDashes.end())
                curve.stroke.dash = *spare;
            taken.push_back(curve.stroke.dash);
        }
    }
    return model;
}

std::vector<double> stagesOf(const PlotModel& model, int most) {
    std::set<double> places;
    for (const PaneModel& pane : model.panes) {
        for (const Curve& curve : pane.curves) {
            for (const QPointF point : curve.points) {
                if (model.xRange.contains(point.x()))
                    places.insert(model.integerX ? std::floor(point.x()) + 0.5 : point.x());
            }
        }
    }
    const std::ptrdiff_t stride = (std::ssize(places) + most - 1) / most;
    std::vector<double> stages;
    for (std::ptrdiff_t left = std::ssize(places); const double place : places) {
        if (--left % stride == 0) stages.push_back(place);
    }
    return stages;
}

PlotModel grownTo(PlotModel model, double x) {
    for (PaneModel& pane : model.panes) {
        const Range y = fittedRange(pane, model.xRange);
        pane.yRange = pane.logarithmic ? Range{std::pow(10, y.least), std::pow(10, y.most)} : y;
        for (Curve& curve : pane.curves) {
            if (!curve.isStepped) std::erase_if(curve.points, [&](QPointF point) { return point.x() > x; });
        }
    }
    return model;
}

FlowingLegend::FlowingLegend(const PaneModel& pane, bool keys, const QFont& font, double em, double width) {
    const double gap = 0.7 * em;
    double x = pane.title.width(bolderFont(font)) + gap;
    if (!keys) return;
    std::vector<double> widths;
    widths.reserve(pane.curves.size());
    for (const Curve& curve : pane.curves) widths.push_back((sampleWidth + 0.2) * em + curve.name.width(font));
    // Keys that need more than the title's line leave that to it.
    if (std::accumulate(widths.begin(), widths.end(), x + gap * static_cast<double>(widths.size())) > width + gap)
        x = width;
    for (const double own : widths) {
        if (x + own > width) {
            x = 0;
            ++lines;
        }
        places.emplace_back(x, lines - 1);
        x += own + gap;
    }
}

bool haveSameCurves(const PaneModel& a, const PaneModel& b) {
    return std::ranges::equal(a.curves, b.curves,
                              [](const Curve& x, const Curve& y) { return x.name.text == y.name.text; });
}

std::string plotCsv(const PlotModel& model) {
    CsvWriter csv;
    csv.header({"pane", "kind", "name", "x", "y"});
    const auto add = [&](const QString& pane, const char* kind, const Label& name, std::optional<double> x,
                         std::optional<double> y) {
        if (x && !model.xRange.contains(*x)) return;
        csv.text(pane.toStdString())
            .text(kind)
            .text(name.text.toStdString())
            .number(x && model.exponentX ? std::pow(10, *x) : x)
            .number(y)
            .endRow();
    };
    for (const PaneModel& pane : model.panes) {
        for (const Curve& curve : pane.curves) {
            for (const QPointF point : curve.points)
                add(pane.id, point.x() > curve.fadesAt.value_or(point.x()) ? "past_stop" : "point", curve.name,
                    point.x(), point.y());
        }
        for (const Bar& bar : pane.bars) add(pane.id, "bar", pane.title, bar.x.at(0.5), bar.y.most);
        for (const Guide& level : pane.levels) add(pane.id, "level", level.label, std::nullopt, level.at);
    }
    for (const Guide& mark : model.marks) add({}, "mark", mark.label, mark.at, std::nullopt);
    return csv.str();
}

}  // namespace ipmscope
