#include "ui/images/signal_plot.hpp"

#include "ui/images/layer_catalogue.hpp"

namespace ipmscope {
namespace {

Curve curveOf(const Field& field, Stroke stroke) {
    Curve curve{Label::verbatim(field.layer), stroke};
    curve.meaning = field.layer == layers::truth ? "The signal that the data were made from."
                                                 : "What the run has found, entry by entry.";
    for (std::size_t k = 0; k < field.values.size(); ++k)
        curve.points.emplace_back(static_cast<double>(k + 1), field.values[k]);
    return curve;
}

}  // namespace

PlotModel signalPlot(const std::vector<Field>& fields, const std::vector<Field>& truths) {
    PlotModel plot{.xLabel = "index", .xRange = {0, 1}, .legendWidth = 5.4, .xMeaning = "The number of the entry."};
    for (const Field& field : fields) {
        PaneModel pane{qString(field.layer + field.channel), Label::verbatim(field.channel)};
        pane.meaning = "The value of each entry of this vector.";
        const Field* truth = field.layer == layers::solution ? counterpart(truths, layers::truth, field) : nullptr;
        if (truth != nullptr) pane.curves.push_back(curveOf(*truth, {Ink::Orange}));
        pane.curves.push_back(curveOf(field, {Ink::Blue, truth != nullptr ? Qt::DotLine : Qt::SolidLine}));
        plot.xRange.most = std::max(plot.xRange.most, static_cast<double>(field.values.size() + 1));
        plot.panes.push_back(std::move(pane));
    }
    return plot;
}

}  // namespace ipmscope
