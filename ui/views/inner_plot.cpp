#include "ui/views/inner_plot.hpp"

#include <algorithm>
#include <cmath>

#include "core/ipm/rules/tolerance_in_force.hpp"
#include "core/study/runs/hindsight.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::size_t paneOf(Quantity quantity) {
    switch (quantity) {
    case Quantity::Residual: return 0;
    case Quantity::PrimalInf:
    case Quantity::DualInf: return 1;
    case Quantity::Mu: return 2;
    case Quantity::AlphaX:
    case Quantity::AlphaS: return 3;
    case Quantity::Mx:
    case Quantity::Ms: return 4;
    default: return 5;
    }
}

class InnerPlotBuilder {
public:
    InnerPlotBuilder(const Run& run, const SolveTrace& solve, History records,
                     const std::optional<SolverSettings>& preview)
        : run_(run),
          solve_(solve),
          records_(records),
          settings_(run.settings()),
          preview_(preview),
          rule_(makeNamedRule(preview.value_or(settings_))),
          markers_(rule_->markers(solve.context)) {}

    PlotModel build(bool marksOtherRules) const {
        PlotModel plot = solveFrame(solve_, records_.size());
        plot.marks.clear();
        plot.panes = {
            pane("residual", settings_.method == Method::Minres ? "Residual, P⁻¹ norm" : "Residual, 2-norm",
                 {Quantity::Residual}, 3),
            pane("infeasibility", "Infeasibility", {Quantity::PrimalInf, Quantity::DualInf}, 2),
            pane("mu", "Complementarity", {Quantity::Mu}, 2),
            pane("steps", "Step lengths", {Quantity::AlphaX, Quantity::AlphaS}, 2),
            pane("m", "Largest change", {Quantity::Mx, Quantity::Ms}, 2),
            lastPane()};
        for (Curve& curve : plot.panes[0].curves) curve.name = "relative";
        const bool isOurs = run_.setup.can().showSolution;
        if (!run_.setup.hasEqualities && isOurs) plot.panes[1].note = "no equalities, so no primal infeasibility";
        if (wasClipped()) plot.panes[3].note = "of the ordinary step; the clipped one took 1";
        plot.panes[3].logarithmic = false;
        plot.panes[3].yRange = {-0.04, 1.06};
        if (isOurs || run_.setup.request.options.has("inner-tol") || rule_->tolerance(solve_.context) > 0)
            addTolerance(plot.panes[0]);
        addThresholds(plot);
        if (watches(Quantity::Payoff)) plot.panes.insert(plot.panes.end() - 1, gainPane());
        addMarks(plot);
        if (marksOtherRules && isOurs && !preview_ && solve_.end) addOtherRules(plot);
        if (!isOurs) {
            plot.panes[0].title = "Residual";
            std::erase_if(plot.panes,
                          [](const PaneModel& each) { return each.curves.empty() && each.id != "var"; });
        }
        return plot;
    }

private:
    PaneModel pane(const char* id, const char* title, const std::vector<Quantity>& quantities, int stretch) const {
        PaneModel model{.id = id, .title = title, .logarithmic = true, .stretch = stretch};
        for (const Quantity quantity : quantities) {
            if (std::ranges::none_of(
                    records_, [&](const InnerRecord& record) { return record[sourceOf(quantity)].has_value(); }))
                continue;
            Curve& curve = model.curves.emplace_back(curveFor(quantity));
            if (records_.back().pastStop) curve.fadesAt = solve_.iterations();
            for (const InnerRecord& record : records_) {
                if (record[quantity]) curve.points.emplace_back(record.inner, *record[quantity]);
            }
        }
        return model;
    }

    bool wasClipped() const {
        const auto outer = static_cast<std::size_t>(solve_.context.id.outer);
        return settings_.clippedStep && outer < run_.outers.size() && run_.outers[outer].alphaX == 1;
    }

    bool watches(Quantity quantity) const {
        return std::ranges::count(markers_.thresholds, quantity, &Threshold::of) > 0;
    }

    PaneModel gainPane() const {
        PaneModel gain = pane("gain", "Gain", {Quantity::Gain}, 3);
        gain.logarithmic = false;
        gain.levels.push_back({solve_.context.gainBefore,
                               solve_.context.id.solve > 0 ? "before this corrector" : "no gain",
                               {Ink::Muted, Qt::DotLine}});
        return gain;
    }

    /// The frame goes by the run's own line, so that it holds still while the line is dragged.
    PaneModel paneAbout(const char* title, Quantity quantity, double below, double above) const {
        PaneModel model = pane("var", title, {quantity}, 4);
        const std::vector<Threshold> own = makeNamedRule(settings_)->markers(solve_.context).thresholds;
        const auto line = std::ranges::find(own, quantity, &Threshold::of);
        const double centre = std::max(1e-12, line == own.end() ? 1 : line->at);
        model.yRange = {centre / below, std::max(3.0, above * centre)};
        return model;
    }

    PaneModel formulaPane(const std::vector<WatchedCurve>& watched) const {
        PaneModel model{.id = "var", .title = "The formula's terms", .logarithmic = true, .stretch = 6};
        for (const auto& [name, values] : watched) {
            Curve& curve = model.curves.emplace_back(
                Curve{Label::verbatim(name), strokeOfRun(static_cast<int>(model.curves.size()))});
            if (records_.back().pastStop) curve.fadesAt = solve_.iterations();
            for (std::size_t k = 0; k < values.size(); ++k) {
                if (!std::isnan(values[k])) curve.points.emplace_back(records_[k].inner, values[k]);
                model.logarithmic = model.logarithmic && !(values[k] < 0);
            }
        }
        // The frame goes by the run's own values, so that it holds still while a line is dragged.
        SolverSettings own = settings_;
        if (preview_) own.ruleOptions["stop-when"] = preview_->ruleOptions.at("stop-when");
        Vector levels;
        bool hasHandle = false;
        for (const Threshold& line : makeNamedRule(own)->markers(solve_.context).thresholds) {
            model.logarithmic = model.logarithmic && line.at > 0;
            hasHandle = hasHandle || !line.option.empty();
            levels.push_back(line.at);
        }
        if (hasHandle && model.logarithmic)
            model.yRange = {std::ranges::min(levels) / 150, std::ranges::max(levels) * 150};
        return model;
    }

    /// What the rule watches.
    PaneModel lastPane() const {
        if (const auto watched = rule_->curves(records_, solve_.context); !watched.empty())
            return formulaPane(watched);
        if (watches(Quantity::Payoff)) return paneAbout("Still paying?", Quantity::Payoff, 300, 300);
        if (watches(Quantity::Energy)) return paneAbout("Still gaining?", Quantity::Energy, 150, 20);
        PaneModel variations = pane("var", "Still changing?", settings_.indicators, 4);
        frameEpsilon(variations);
        return variations;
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

    void frameEpsilon(PaneModel& pane) const {
        const double eps = settings_.eps * solve_.context.tightening;
        const double centre = std::max(eps, 1e-12);
        pane.yRange = {centre / 150, std::max(2.0, 20 * centre)};
        if (isIdleOption(settings_, "eps"))
            pane.levels.push_back({eps, "ε = " + shortNumber(eps, 2) + qString(", not used by " + settings_.rule)});
    }

    void addThresholds(PlotModel& plot) const {
        for (const auto& [quantity, at, symbol, option, isTightened] : markers_.thresholds) {
            if (!std::isfinite(at)) continue;
            plot.panes[paneOf(quantity)].levels.push_back({at,
                                                           (parseNumber(symbol) ? "" : qString(symbol) + " = ") +
                                                               shortNumber(at, 2) +
                                                               (isTightened ? ", tightened" : ""),
                                                           {Ink::Text, Qt::DashLine},
                                                           qString(option),
                                                           true,
                                                           !watchesIndicators(settings_.rule)});
        }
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
            QString label =
                QString(solve_.end->reason == StopReason::EndOfTrace ? "trace ends at %1" : "stop at %1")
                    .arg(solve_.iterations());
            if (const auto last = lastToSettle(settings_, solve_); last && !preview_)
                label += qString(", " + symbolOf(indicatorOf(*last).of) + " last");
            plot.marks.push_back({static_cast<double>(solve_.iterations()), label, {Ink::Text}, {}, !preview_});
        }
        if (markers_.itstart) {
            const double itstart = *markers_.itstart;
            plot.shaded = {0, itstart};
            plot.marks.push_back({itstart, "itstart", {Ink::Muted, Qt::DotLine}, "itstart"});
        }
    }

    void addOtherRules(PlotModel& plot) const {
        std::map<int, QStringList> rulesByStop;
        for (const std::string& rule : ruleNames()) {
            SolverSettings other = settings_;
            other.rule = rule;
            // A rule with an outer step of its own would not have been here.
            if (rule == settings_.rule || &outerStepOf(other) != &longStep()) continue;
            if (ruleKind(rule).takes("stop-when") && !run_.setup.request.options.has("stop-when")) continue;
            if (ruleKind(rule).needsCg && settings_.method == Method::Minres) continue;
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
    std::unique_ptr<NamedRule> rule_;
    Markers markers_;
};

}  // namespace

PlotModel solveFrame(const SolveTrace& solve, std::size_t count) {
    const auto made = static_cast<double>(count);
    // While a solve grows, its axis grows in leaps, so that the curves hold still.
    const double end = solve.end
                           ? std::max(made, 8.0)
                           : 20 * std::pow(1.5, std::ceil(std::log(std::max(1.0, made / 20)) / std::log(1.5)));
    PlotModel plot{.xLabel = "inner iteration", .xRange = {0, 1.02 * end}, .restingCursor = solve.iterations()};
    if (solve.end)
        plot.marks = {
            {*plot.restingCursor, QStringLiteral("stop at %1").arg(solve.iterations()), {Ink::Text}, {}, true}};
    return plot;
}

Curve curveFor(Quantity quantity) {
    return {.name = qString(symbolOf(quantity)), .stroke = strokeOf(quantity), .meaning = meaningOf(quantity)};
}

QString solveTitle(SolveId id) {
    return QStringLiteral("Outer %1, %2").arg(id.outer).arg(qString(solveName(id)));
}

PlotModel innerPlot(const Run& run, const SolveTrace& solve, History records,
                    const std::optional<SolverSettings>& preview, bool marksOtherRules) {
    return InnerPlotBuilder(run, solve, records, preview).build(marksOtherRules);
}

}  // namespace ipmscope
