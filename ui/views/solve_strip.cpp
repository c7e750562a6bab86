#include "ui/views/solve_strip.hpp"

#include <cmath>

#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

/// A solve without iterations, as the direct method's are, still needs something to click.
int barHeight(const SolveTrace& solve) {
    return std::max(1, solve.iterations());
}

}  // namespace

SolveStrip::SolveStrip(Workbench& workbench)
    : PlotView(workbench, "solve-strip",
               tr("Inner iterations in each outer iteration; pick one to see its solves")) {
    column(this, 0, 0)->addWidget(&plot());
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
    connect(&plot(), &PlotStack::picked, this, &SolveStrip::pick);
}

void SolveStrip::refresh() {
    const Run* run = workspace().run();
    if (run == nullptr) return plot().setModel({});
    const SolveTrace* selected = workspace().solve();
    PaneModel pane{.id = "solves", .title = "Inner iterations"};
    pane.curves = {
        {.name = "predictor",
         .stroke = {Ink::Blue},
         .meaning = tr("The first solve of an outer iteration aims at the optimum."),
         .style = Curve::Style::Key},
        {.name = "correctors",
         .stroke = {Ink::Sky},
         .meaning = tr("Further solves bend the direction so that a longer step fits; pale ones were dropped."),
         .style = Curve::Style::Key}};
    double top = 0;
    double highest = 5;
    for (const SolveTrace& solve : run->solves) {
        const auto [outer, number] = solve.context.id;
        const double bottom = number == 0 ? 0 : top;
        top = bottom + barHeight(solve);
        highest = std::max(highest, top);
        const double opacity = solve.end && !solve.end->kept ? 0.15 : (number % 2 == 0 ? 0.4 : 0.6);
        pane.bars.push_back({{outer - 0.38, outer + 0.38},
                             {bottom, top},
                             number == 0 ? Ink::Blue : Ink::Sky,
                             number == 0 ? 1 : opacity});
        if (number == 0) {
            pane.curves[0].points.emplace_back(outer, solve.iterations());
            pane.curves[1].points.emplace_back(outer, 0);
        } else {
            pane.curves[1].points.back().ry() += solve.iterations();
        }
    }
    pane.yRange = {0, 1.05 * highest};
    const double last = run->solves.empty() ? 1 : run->solves.back().context.id.outer;
    PlotModel model{
        .xLabel = "outer iteration",
        .xRange = {0.4, (run->summary ? std::max(last, 8.0) : 10 * std::ceil(std::max(last, 11.0) / 10)) + 0.6}};
    if (selected != nullptr) {
        const Bar chosen = pane.bars[static_cast<std::size_t>(selected - run->solves.data())];
        pane.bars.push_back({chosen.x, chosen.y, Ink::Orange, 1, true});
        model.restingCursor = selected->context.id.outer;
    }
    model.panes = {std::move(pane)};
    plot().setModel(std::move(model));
}

void SolveStrip::pick(double outer, std::optional<double> height) {
    const Run* run = workspace().run();
    double top = 0;
    for (SolveId id{qRound(outer), 0}; run != nullptr && run->find(id) != nullptr; ++id.solve) {
        top += barHeight(*run->find(id));
        if (height.value_or(0) <= top) return workspace().chooseSolve(id);
    }
    if (top > 0) workspace().chooseSolve({qRound(outer), 0});
}

}  // namespace ipmscope
