#include "ui/views/inner_plot.hpp"

#include <QObject>
#include <algorithm>
#include <cmath>

#include "core/ipm/rules/tolerance_in_force.hpp"
#include "core/study/runs/hindsight.hpp"
#include "core/support/text.hpp"
#include "ui/views/solve_plots.hpp"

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

/// What the panes are called and say of themselves, from the one that gives way first where there is no room.
PaneModel blankPane(const QString& id) {
    struct Words {
        const char* id;
        const char* title;
        int stretch;
        const char* meaning;
    };
    static constexpr std::array<Words, 7> all{
        {{"steps", "Step lengths", 2,
          "How far the method could step along the direction if the solve stopped here; 1 is the whole way."},
         {"mu", "Complementarity", 2,
          "The μ of the next point if the solve stopped here. The outer iterations drive it to zero."},
         {"infeasibility", "Infeasibility, absolute", 2,
          "By how much the next point would miss its equations if the solve stopped here. These are absolute "
          "2-norms; the plot of the outer iterations has relative ones."},
         {"m", "Largest change", 2,
          "The largest relative change that the direction asks of any variable or multiplier. Large values force "
          "short steps."},
         {"gain", "Gain", 3, "What the step would achieve if the solve stopped here."},
         {"residual", "Residual", 3,
          "The error that is left in the linear system, which is all that a classical solver watches. It goes on "
          "falling after the panes below have gone flat."},
         {"var", "Still changing?", 4,
          "How much each watched quantity still changes from one inner iteration to the next. It has settled once "
          "its curve is below the line ε."}}};
    const auto* words = std::ranges::find(all, id, &Words::id);
    return {.id = id,
            .title = words->title,
            .logarithmic = true,
            .stretch = words->stretch,
            .meaning = words->meaning,
            .importance = static_cast<int>(words - all.begin())};
}

QString meaningOfThreshold(const Threshold& line, const SolverSettings& settings) {
    QString text = QObject::tr("A level that the rule compares these curves with.");
    if (watchesIndicators(settings.rule)) {
        text = QObject::tr(
            "A quantity has settled once its var is below this line, and the rule stops the solve "
            "when all have. A higher ε stops sooner.");
    } else if (line.of != Quantity::VarP) {
        text = QObject::tr("The rule lets the solve stop once %1 is below this line.")
                   .arg(line.of == Quantity::Mx ? "each of M_x and M_s" : "the " + qString(symbolOf(line.of)));
    }
    if (line.isTightened) text += QObject::tr(" It was lowered because the outer iterations had stalled.");
    return line.option.empty() ? text : text + QObject::tr(" Drag it to try another value.");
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
        plot.panes = {pane("residual", {Quantity::Residual}),
                      pane("infeasibility", {Quantity::PrimalInf, Quantity::DualInf}),
                      pane("mu", {Quantity::Mu}),
                      pane("steps", {Quantity::AlphaX, Quantity::AlphaS}),
                      pane("m", {Quantity::Mx, Quantity::Ms}),
                      lastPane()};
        for (Curve& curve : plot.panes[0].curves) curve.name = "relative";
        const bool isOurs = run_.setup.can().showSolution;
        if (isOurs) plot.panes[0].title.text += settings_.method == Method::Minres ? ", P⁻¹ norm" : ", 2-norm";
        if (!run_.setup.hasEqualities && isOurs) noteNoEqualities(plot.panes[1]);
        if (wasClipped()) {
            plot.panes[3].note = "of the ordinary step; the clipped one took 1";
            plot.panes[3].noteMeaning =
                QObject::tr("In this run each variable takes its whole step, but is kept clear of its bound.");
        }
        plot.panes[3].logarithmic = false;
        plot.panes[3].yRange = {-0.04, 1.06};
        if (isOurs || run_.setup.request.options.has("inner-tol") || rule_->tolerance(solve_.context) > 0)
            addTolerance(plot.panes[0]);
        addThresholds(plot);
        if (watches(Quantity::Payoff)) plot.panes.insert(plot.panes.end() - 1, gainPane());
        addMarks(plot);
        if (marksOtherRules && isOurs && !preview_ && solve_.end) addOtherRules(plot);
        if (!isOurs) {
            plot.panes[1].title = "Infeasibility";
            plot.panes[1].meaning = QObject::tr("The infeasibilities as the other solver has recorded them.");
            std::erase_if(plot.panes,
                          [](const PaneModel& each) { return each.curves.empty() && each.id != "var"; });
        }
        return plot;
    }

private:
    PaneModel pane(const char* id, const std::vector<Quantity>& quantities) const {
        PaneModel model = blankPane(id);
        for (const Quantity quantity : quantities) {
            if (std::ranges::none_of(
                    records_, [&](const InnerRecord& record) { return record[sourceOf(quantity)].has_value(); }))
                continue;
            Curve& curve = model.curves.emplace_back(curveFor(quantity));
            curve.meaning = meaningOf(quantity, settings_.window);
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
        PaneModel gain = pane("gain", {Quantity::Gain});
        gain.logarithmic = false;
        gain.levels.push_back(
            {.at = solve_.context.gainBefore,
             .label = solve_.context.id.solve > 0 ? "before this corrector" : "no gain",
             .stroke = {Ink::Muted, Qt::DotLine},
             .meaning = QObject::tr(
                 "The gain without this solve. Where the curve is above this line, the solve has helped.")});
        return gain;
    }

    /// The frame goes by the run's own line, so that it holds still while the line is dragged.
    PaneModel paneAbout(const char* title, Quantity quantity, double below, double above) const {
        PaneModel model = pane("var", {quantity});
        model.title = title;
        model.meaning = QObject::tr("What the rule watches. ") + qString(ruleKind(settings_.rule).summary);
        const std::vector<Threshold> own = makeNamedRule(settings_)->markers(solve_.context).thresholds;
        const auto line = std::ranges::find(own, quantity, &Threshold::of);
        const double centre = std::max(1e-12, line == own.end() ? 1 : line->at);
        model.yRange = {centre / below, std::max(3.0, above * centre)};
        return model;
    }

    PaneModel formulaPane(const std::vector<WatchedCurve>& watched) const {
        PaneModel model = blankPane("var");
        model.title = "The formula's terms";
        model.meaning =
            QObject::tr("The two sides of each comparison in your formula. The solve stops when it holds.");
        model.stretch = 6;
        for (const auto& [name, values] : watched) {
            Curve& curve = model.curves.emplace_back(
                Curve{Label::verbatim(name), strokeOfRun(static_cast<int>(model.curves.size()))});
            curve.meaning = QObject::tr("The value of this part of your formula at each inner iteration.");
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
        PaneModel variations = pane("var", settings_.indicators);
        frameEpsilon(variations);
        if (solve_.end && std::ssize(records_) <= settings_.window) {
            variations.note =
                QObject::tr("too short for a var, which needs %1 iterations").arg(settings_.window + 1);
            variations.noteMeaning = QObject::tr("A var is the mean of the last %1 changes.").arg(settings_.window);
        }
        return variations;
    }

    void addTolerance(PaneModel& pane) const {
        const ToleranceInForce tolerance(settings_, solve_.context);
        QString label = "tolerance " + shortNumber(tolerance.value, 2);
        QString meaning =
            QObject::tr("A solve ends when its residual reaches this line, unless the rule ends it sooner.");
        if (tolerance.isSetByCeiling()) {
            label += ", set by the residual ceiling in place of " + shortNumber(tolerance.asked, 2);
            meaning += QObject::tr(" The ceiling is the largest residual that cannot spoil primal feasibility.");
        } else if (tolerance.isTightened) {
            label += ", tightened";
            meaning += QObject::tr(" It was lowered because the outer iterations had stalled.");
        }
        pane.levels.push_back({.at = tolerance.value,
                               .label = label,
                               .stroke = {tolerance.isSetByCeiling() ? Ink::Red : Ink::Muted, Qt::DashLine},
                               .meaning = meaning});
    }

    void frameEpsilon(PaneModel& pane) const {
        const double eps = settings_.eps * solve_.context.tightening;
        const double centre = std::max(eps, 1e-12);
        pane.yRange = {centre / 150, std::max(2.0, 20 * centre)};
        if (isIdleOption(settings_, "eps"))
            pane.levels.push_back(
                {.at = eps,
                 .label = "ε = " + shortNumber(eps, 2) + qString(", not used by " + settings_.rule),
                 .meaning = QObject::tr("The paper's rule would stop once every curve is below this line. This run "
                                        "has another rule.")});
    }

    void addThresholds(PlotModel& plot) const {
        for (const Threshold& line : markers_.thresholds) {
            if (!std::isfinite(line.at)) continue;
            const QString label = (parseNumber(line.symbol) ? "" : qString(line.symbol) + " = ") +
                                  shortNumber(line.at, 2) + (line.isTightened ? ", tightened" : "");
            plot.panes[paneOf(line.of)].levels.push_back({.at = line.at,
                                                          .label = label,
                                                          .stroke = {Ink::Text, Qt::DashLine},
                                                          .handle = qString(line.option),
                                                          .strong = true,
                                                          .isLabelledAtRight = !watchesIndicators(settings_.rule),
                                                          .meaning = meaningOfThreshold(line, settings_)});
        }
    }

    void addMarks(PlotModel& plot) const {
        if (preview_) {
            const std::optional<int> stop = whereItWouldStop(*preview_, records_, solve_.context);
            plot.marks.push_back(
                {.at = static_cast<double>(stop.value_or(static_cast<int>(records_.size()))),
                 .label = stop ? QStringLiteral("preview: stop at %1").arg(*stop) : "preview: later than this",
                 .stroke = {Ink::Red},
                 .strong = true,
                 .meaning = QObject::tr("Where this solve would stop with the setting that you are trying.")});
        }
        if (solve_.end && solve_.iterations() > 0) {
            Guide& stop = plot.marks.emplace_back(stopMark(solve_));
            stop.strong = !preview_;
            if (const auto last = lastToSettle(settings_, solve_); last && !preview_) {
                const QString start = stop.label.text + qString(", " + symbolOf(sourceOf(*last)));
                stop.label = start + " settled last";
                stop.brief = start + " last";
            }
        }
        if (markers_.itstart) addItstart(plot, *markers_.itstart, earliestStop(settings_, markers_));
    }

    void addItstart(PlotModel& plot, int itstart, int earliest) const {
        plot.shaded = {0, static_cast<double>(earliest)};
        plot.shadedMeaning = QObject::tr("The rule cannot stop a solve before iteration %1.").arg(earliest);
        Guide mark{.at = static_cast<double>(itstart),
                   .label = QObject::tr("itstart %1: earliest stop").arg(itstart),
                   .stroke = {Ink::Muted, Qt::DotLine},
                   .handle = "itstart",
                   .meaning = QObject::tr("The rule may not stop a solve before iteration itstart. "),
                   .brief = "itstart"};
        if (itstart < earliest) {
            mark.label = QObject::tr("itstart %1: no effect below %2").arg(itstart).arg(earliest);
            mark.meaning += QObject::tr("But a var needs %1 changes, so the earliest stop is %2 in any case. ")
                                .arg(settings_.window)
                                .arg(earliest);
        }
        mark.meaning += QObject::tr("Drag the line to try another value.");
        plot.marks.push_back(std::move(mark));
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
        for (const auto& [stop, rules] : rulesByStop) {
            QString meaning = QObject::tr("Another rule would have stopped this solve at iteration %1.").arg(stop);
            for (const QString& rule : rules)
                meaning += " " + rule + ": " + qString(ruleKind(rule.toStdString()).summary);
            plot.marks.push_back({.at = static_cast<double>(stop),
                                  .label = rules.join(", ") + QStringLiteral(" %1").arg(stop),
                                  .meaning = meaning});
        }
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

int earliestStop(const SolverSettings& settings, const Markers& markers) {
    if (!markers.itstart) return 0;
    // A formula need not wait for a window of changes.
    return std::max(*markers.itstart, watchesIndicators(settings.rule) ? settings.window + 1 : 0);
}

PlotModel innerPlot(const Run& run, const SolveTrace& solve, History records,
                    const std::optional<SolverSettings>& preview, bool marksOtherRules) {
    return InnerPlotBuilder(run, solve, records, preview).build(marksOtherRules);
}

}  // namespace ipmscope
