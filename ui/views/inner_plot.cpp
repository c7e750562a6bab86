#include "ui/views/inner_plot.hpp"

#include <algorithm>
#include <cmath>

#include "core/study/hindsight.hpp"
#include "core/study/tolerances.hpp"

namespace ipmscope {
namespace {

class InnerPlotBuilder {
public:
    InnerPlotBuilder(const Run& run, const SolveTrace& solve, History records,
                     const std::optional<SolverSettings>& preview)
        : run_(run), solve_(solve), records_(records), settings_(run.settings()), preview_(preview) {}

    PlotModel build() const {
        PlotModel plot{.title = solveTitle(solve_.context.id), .xLabel = "inner iteration"};
        const int count = static_cast<int>(records_.size());
        // While a solve grows, its axis grows in leaps, so that the curves hold still.
        const double end =
            solve_.end ? std::max(count, 8)
                       : 20 * std::pow(1.5, std::ceil(std::log(std::max(1.0, count / 20.0)) / std::log(1.5)));
        plot.xRange = {0, 1.02 * end};
        plot.restingCursor = solve_.iterations();

        plot.panes = {
            pane("residual", settings_.method == Method::Minres ? "Residual, P⁻¹ norm" : "Residual, 2-norm",
                 {Quantity::Residual}, 3),
            pane("infeasibility", "Infeasibility", {Quantity::PrimalInf, Quantity::DualInf}, 2),
            pane("mu", "Complementarity", {Quantity::Mu}, 2),
            pane("steps", "Step lengths", {Quantity::AlphaX, Quantity::AlphaS}, 2),
            pane("m", "Largest change", {Quantity::Mx, Quantity::Ms}, 2),
            pane("var", "Still changing?", settings_.indicators, 4)};
        for (Curve& curve : plot.panes[0].curves) curve.name = "relative";
        if (!run_.setup.hasEqualities) plot.panes[1].note = "no equalities, so no primal infeasibility";
        plot.panes[3].logarithmic = false;
        plot.panes[3].yRange = {-0.04, 1.06};
        if (settings_.usesIpmI()) plot.panes[4].levels.push_back({settings_.ipmI.M, "M"});
        addTolerance(plot.panes[0]);
        addEpsilon(plot.panes[5]);
        addMarks(plot);
        return plot;
    }

private:
    PaneModel pane(const char* id, const char* title, const std::vector<Quantity>& quantities, int stretch) const {
        PaneModel model{.id = id, .title = title, .logarithmic = true, .stretch = stretch};
        for (const Quantity quantity : quantities) {
            const Quantity source = quantity >= Quantity::VarP ? indicatorOf(quantity).of : quantity;
            if (records_.empty() || !records_.front()[source]) continue;
            Curve& curve = model.curves.emplace_back(curveFor(quantity));
            if (records_.back().pastStop) curve.fadesAt = solve_.iterations();
            for (const InnerRecord& record : records_) {
                if (record[quantity]) curve.points.emplace_back(record.inner, *record[quantity]);
            }
        }
        return model;
    }

    void addTolerance(PaneModel& pane) const {
        const ToleranceInForce tolerance(settings_, solve_.context);
        QString label = "tolerance " + shortNumber(tolerance.value, 2);
        if (tolerance.isSetByCeiling()) {
            label += ", set by the residual ceiling in place of " + shortNumber(tolerance.asked, 2);
        } else if (tolerance.isTightened) {
            label += ", tightened";
        }
        pane.levels.push_back(
            {tolerance.value, label, {tolerance.isSetByCeiling() ? Ink::Red : Ink::Muted, Qt::DashLine}});
    }

    void addEpsilon(PaneModel& pane) const {
        const double tightening = solve_.context.tightening;
        const double centre = std::max(settings_.eps * tightening, 1e-12);
        pane.yRange = {centre / 150, std::max(2.0, 20 * centre)};
        const double eps = preview_.value_or(settings_).eps * tightening;
        const bool applies = watchesIndicators(settings_.rule);
        const QString note =
            applies ? (tightening < 1 ? ", tightened" : "") : qString(", not used by " + settings_.rule);
        pane.levels.push_back({eps,
                               "ε = " + shortNumber(eps, 2) + note,
                               {applies ? Ink::Text : Ink::Muted, Qt::DashLine},
                               applies ? "eps" : "",
                               applies});
    }

    void addMarks(PlotModel& plot) const {
        if (preview_) {
            const std::optional<int> stop = whereItWouldStop(*preview_, records_, solve_.context);
            plot.marks.push_back(
                {static_cast<double>(stop.value_or(static_cast<int>(records_.size()))),
                 stop ? QStringLiteral("preview: stop at %1").arg(*stop) : "preview: later than this",
                 {Ink::Red},
                 {},
                 true});
        }
        if (solve_.end && solve_.iterations() > 0) {
            QString label = QStringLiteral("stop at %1").arg(solve_.iterations());
            if (const auto last = lastToSettle(settings_, solve_); last && !preview_)
                label += qString(", " + symbolOf(indicatorOf(*last).of) + " last");
            plot.marks.push_back({static_cast<double>(solve_.iterations()), label, {Ink::Text}, {}, !preview_});
        }
        if (watchesIndicators(settings_.rule)) {
            const double itstart = preview_.value_or(settings_).itstart;
            plot.shaded = {0, itstart};
            plot.marks.push_back({itstart, "itstart", {Ink::Muted, Qt::DotLine}, "itstart"});
        }
        if (!preview_ && solve_.end) addOtherRules(plot);
    }

    void addOtherRules(PlotModel& plot) const {
        std::map<int, QStringList> rulesByStop;
        for (const std::string& rule : ruleNames()) {
            SolverSettings other = settings_;
            other.rule = rule;
            // IPM-I would not have been here: it takes other outer steps.
            if (rule == settings_.rule || other.usesIpmI()) continue;
            const std::optional<int> stop = whereItWouldStop(other, records_, solve_.context);
            if (stop && *stop != solve_.iterations()) rulesByStop[*stop] << qString(rule);
        }
        for (const auto& [stop, rules] : rulesByStop)
            plot.marks.push_back({static_cast<double>(stop), rules.join(", ") + QStringLiteral(" %1").arg(stop)});
    }

    const Run& run_;
    const SolveTrace& solve_;
    History records_;
    SolverSettings settings_;
    const std::optional<SolverSettings>& preview_;
};

}  // namespace

Curve curveFor(Quantity quantity) {
    return {.name = qString(symbolOf(quantity)), .stroke = strokeOf(quantity), .meaning = meaningOf(quantity)};
}

QString solveTitle(SolveId id) {
    return QStringLiteral("Outer %1, %2").arg(id.outer).arg(qString(solveName(id)));
}

PlotModel innerPlot(const Run& run, const SolveTrace& solve, History records,
                    const std::optional<SolverSettings>& preview) {
    return InnerPlotBuilder(run, solve, records, preview).build();
}

}  // namespace ipmscope
