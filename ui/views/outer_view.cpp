#include "ui/views/outer_view.hpp"

#include "ui/style/widgets.hpp"
#include "ui/views/inner_plot.hpp"
#include "ui/views/run_curves.hpp"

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
                 .meaning = QObject::tr("The duality gap, relative to the objective.")},
                &OuterRecord::relativeGap)}},
        {"infeasibility",
         "Infeasibility",
         true,
         {along({"primal",
                 strokeOf(Quantity::PrimalInf),
                 {},
                 QObject::tr("How far Ax is from b, or x beyond a bound, relative as in the outer test.")},
                &OuterRecord::primalInfeasibility),
          along({"dual",
                 strokeOf(Quantity::DualInf),
                 {},
                 QObject::tr("How far the dual equations are from holding, relative as in the outer test.")},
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
    panes[1].note = "relative; the primal one includes the bounds";
    if (!run.setup.hasEqualities) {
        panes[1].curves.erase(panes[1].curves.begin());
        panes[1].note = "no equalities, so no primal infeasibility";
    }
    if (!run.outers.empty() && run.outers.back().lemmaAlpha) {
        panes[2].logarithmic = true;
        panes[2].curves = {along({"taken", strokeOf(Quantity::AlphaX), {}, QObject::tr("IPM-I's one step length.")},
                                 &OuterRecord::alphaX),
                           along({"Lemma 1",
                                  {Ink::Muted, Qt::DashLine},
                                  {},
                                  QObject::tr("The step that Lemma 1 guarantees, with the M that was reached.")},
                                 &OuterRecord::lemmaAlpha)};
    } else {
        panes[2].yRange = {-0.04, 1.06};
    }
    if (run.setup.can().showSolution) return panes;
    panes[1].note = "as the last row of each outer iteration has it";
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
    PlotModel model{.xLabel = "outer iteration",
                    .xRange = {-0.3, std::max(run->outers.back().outer, 8) + 0.7},
                    .panes = outerPanes(*run),
                    .restingCursor = run->outers.back().outer};
    for (std::size_t k = 1; k < run->outers.size(); ++k) {
        const bool restartsHere =
            k + 1 < run->outers.size() && run->outers[k + 1].restarts > run->outers[k].restarts;
        if (restartsHere || run->outers[k].tightening < run->outers[k - 1].tightening)
            model.marks.push_back({static_cast<double>(k), restartsHere ? "restarted" : "tightened"});
    }
    plot().setModel(std::move(model));
}

}  // namespace ipmscope
