#include "ui/views/outer_view.hpp"

#include "ui/style/widgets.hpp"
#include "ui/views/run_curves.hpp"
#include "ui/views/solve_plots.hpp"

namespace ipmscope {
namespace {

std::vector<PaneModel> outerPanes(const Run& run) {
    const auto along = [&](const Curve& curve, const OuterValue& value) {
        return outerCurve(curve, run, &OuterRecord::outer, value);
    };
    const auto byRule = [](const SolveTrace& solve) { return solve.end->reason == StopReason::Rule; };
    const auto ofKind = [&](bool corrector) {
        return [&, corrector](const SolveTrace& solve) {
            return byRule(solve) && (solve.context.id.solve > 0) == corrector;
        };
    };
    std::vector<PaneModel> panes{
        {"mu",
         "Complementarity",
         true,
         {along(curveFor(Quantity::Mu), &OuterRecord::mu),
          along({.name = "gap",
                 .stroke = {Ink::Text, Qt::DotLine},
                 .meaning = QObject::tr("The primal less the dual objective, relative to the objective. It bounds "
                                        "how far that is from its optimum.")},
                &OuterRecord::relativeGap)}},
        {"infeasibility",
         "Infeasibility, relative",
         true,
         {along({"primal",
                 strokeOf(Quantity::PrimalInf),
                 {},
                 QObject::tr("How far Ax is from b, or x beyond a bound, relative to the size of the data.")},
                &OuterRecord::primalInfeasibility),
          along({"dual",
                 strokeOf(Quantity::DualInf),
                 {},
                 QObject::tr("How far the dual equations are from holding, relative to the size of the data.")},
                &OuterRecord::dualInfeasibility)}},
        {"steps",
         "Step lengths",
         false,
         {along(curveFor(Quantity::AlphaX), &OuterRecord::alphaX),
          along(curveFor(Quantity::AlphaS), &OuterRecord::alphaS)}},
        {"residual",
         "Final residual",
         true,
         {residualDots({"predictor", {Ink::Blue}, {}, QObject::tr("Predictors that the stopping rule ended.")}, run,
                       ofKind(false)),
          residualDots({"corrector",
                        {Ink::Orange, Qt::DashDotLine},
                        {},
                        QObject::tr("Correctors that the stopping rule ended.")},
                       run, ofKind(true)),
          residualDots({"by tolerance",
                        {Ink::Muted, Qt::DashLine},
                        {},
                        QObject::tr("Solves that ran to the residual tolerance or the limit.")},
                       run, std::not_fn(byRule))}}};
    panes[0].meaning = QObject::tr("How far each outer iteration's point is from optimal. Both fall to zero.");
    panes[1].meaning = QObject::tr(
        "By how much each point misses its equations, relative as in the test that ends "
        "the run. The plot of one solve has absolute ones.");
    panes[2].meaning =
        QObject::tr("The share of its direction that each outer iteration took; 1 is the whole way.");
    panes[3].meaning = QObject::tr(
        "The relative residual at which each linear solve ended. The higher a dot, the "
        "rougher the direction that was used.");
    panes[2].importance = -1;
    if (run.setup.inForce.is("method", "direct")) panes.pop_back();
    if (!run.setup.hasEqualities) {
        panes[1].curves.erase(panes[1].curves.begin());
        noteNoEqualities(panes[1]);
    }
    if (!run.outers.empty() && run.outers.back().lemmaAlpha) {
        panes[2].logarithmic = true;
        panes[2].curves = {
            along({"taken", strokeOf(Quantity::AlphaX), {}, QObject::tr("IPM-I's one step length.")},
                  &OuterRecord::alphaX),
            along(
                {"Lemma 1",
                 {Ink::Muted, Qt::DashLine},
                 {},
                 QObject::tr("The step length that the paper's Lemma 1 guarantees, with the M that was reached.")},
                &OuterRecord::lemmaAlpha)};
    } else {
        panes[2].yRange = {-0.04, 1.06};
    }
    if (run.setup.can().showSolution) return panes;
    panes[1].title = "Infeasibility";
    panes[1].meaning = QObject::tr("The infeasibilities as the other solver has recorded them.");
    panes[1].note = "as the last row of each outer iteration has it";
    panes[1].noteMeaning.clear();
    for (PaneModel& pane : panes)
        std::erase_if(pane.curves, [](const Curve& curve) { return curve.points.empty(); });
    std::erase_if(panes, [](const PaneModel& pane) { return pane.curves.empty(); });
    return panes;
}

}  // namespace

OuterView::OuterView(Workbench& workbench)
    : PlotView(workbench, "outer-plot", tr("The run, outer iteration by outer iteration")) {
    column(this, 0, 0)->addWidget(&plot());
    connect(&plot(), &PlotStack::picked, this, [this](double outer) {
        workspace().chooseSolve({std::max(1, qRound(outer)), 0});
    });
}

void OuterView::refresh() {
    const Run* run = workspace().run();
    if (run == nullptr || run->outers.empty()) return plot().setModel({});
    PlotModel model = outerFrame({-0.3, std::max(run->outers.back().outer, 8) + 0.7});
    model.panes = outerPanes(*run);
    model.restingCursor = run->outers.back().outer;
    for (std::size_t k = 1; k < run->outers.size(); ++k) {
        const bool restartsHere =
            k + 1 < run->outers.size() && run->outers[k + 1].restarts > run->outers[k].restarts;
        if (restartsHere || run->outers[k].tightening < run->outers[k - 1].tightening)
            model.marks.push_back(
                {.at = static_cast<double>(k),
                 .label = restartsHere ? "restarted" : "tightened",
                 .meaning = restartsHere
                                ? tr("The run made no progress, so it began again from another starting point.")
                                : tr("The outer iterations had stalled, so from here on the solves are made more "
                                     "accurate.")});
    }
    plot().setModel(std::move(model));
}

}  // namespace ipmscope
