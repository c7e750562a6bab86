#include "ui/views/solve_strip.hpp"

#include <cmath>

#include "core/ipm/rules/named_rule.hpp"
#include "ui/style/widgets.hpp"
#include "ui/views/inner_plot.hpp"
#include "ui/views/solve_plots.hpp"

namespace ipmscope {
namespace {

/// The legend's entry for what held a solve up longest.
class HoldUps {
public:
    explicit HoldUps(const SolverSettings& settings) : settings_(settings), rule_(makeNamedRule(settings)) {}

    Curve of(const SolveTrace& solve) const {
        if (!solve.end) return key({}, Ink::Muted, SolveStrip::tr("It is still under way."));
        switch (solve.end->reason) {
        case StopReason::Rule: return rule_->tolerance(solve.context) > 0 ? tolerance() : ofRule(solve);
        case StopReason::Residual:
        case StopReason::ExactSolution: return tolerance();
        case StopReason::Limit:
            return key(
                SolveStrip::tr("limit"), Ink::Orange,
                SolveStrip::tr("The solve reached the iteration limit before it met the rule or the tolerance."));
        case StopReason::CorrectorLimit:
            return key(SolveStrip::tr("corrector limit"), Ink::Text,
                       SolveStrip::tr("The corrector's solve reached its own iteration limit."));
        default:
            return key(SolveStrip::tr("broke off"), Ink::Text,
                       SolveStrip::tr("The solve broke down, was cancelled, or has no more records."));
        }
    }

private:
    static Curve key(const QString& name, Ink ink, const QString& meaning) {
        return {.name = name, .stroke = {ink}, .meaning = meaning, .style = Curve::Style::Key};
    }

    static Curve tolerance() {
        return key(SolveStrip::tr("tolerance"), Ink::Muted,
                   SolveStrip::tr("The solve went on until its residual had reached the tolerance."));
    }

    static Curve waitingFor(Quantity quantity) {
        const QString symbol = qString(symbolOf(quantity));
        return key(symbol, strokeOf(quantity).ink,
                   SolveStrip::tr("The rule waited longest for %1. %2").arg(symbol, meaningOf(quantity)));
    }

    Curve ofRule(const SolveTrace& solve) const {
        if (const std::optional<Quantity> last = rule_->lastToSettle({solve.context, *solve.end, solve.records}))
            return waitingFor(sourceOf(*last));
        const Markers markers = rule_->markers(solve.context);
        if (solve.iterations() <= earliestStop(settings_, markers))
            return key(SolveStrip::tr("earliest stop"), Ink::Sky,
                       SolveStrip::tr("The solve ended at the earliest stop that the rule allows, iteration %1.")
                           .arg(earliestStop(settings_, markers)));
        for (const Quantity watched : {Quantity::Payoff, Quantity::Energy}) {
            if (std::ranges::count(markers.thresholds, watched, &Threshold::of) > 0) return waitingFor(watched);
        }
        return key(SolveStrip::tr("the rule"), Ink::Blue, qString(ruleKind(settings_.rule).summary));
    }

    SolverSettings settings_;
    std::unique_ptr<NamedRule> rule_;
};

/// The quantities come first, and the order does not depend on the run.
void addKey(std::vector<Curve>& keys, const Curve& cause) {
    const auto order = [](const Curve& key) {
        return std::pair(key.name.text.contains(u'_') ? 0 : 1, key.name.text);
    };
    const auto place = std::ranges::lower_bound(keys, order(cause), {}, order);
    if (place == keys.end() || place->name.text != cause.name.text) keys.insert(place, cause);
}

PaneModel solvesPane(const Run& run, const SolveTrace* selected) {
    PaneModel pane{
        .id = "solves",
        .title = "Inner iterations, held up by",
        .meaning = SolveStrip::tr("The work of the whole run: a block for each linear solve, with the predictor at "
                                  "the bottom and its correctors above. The colour says what held that solve up: "
                                  "the condition that it waited longest for. Click a block to select its solve.")};
    const HoldUps holdUps(run.settings());
    double top = 0;
    double highest = 5;
    for (const SolveTrace& solve : run.solves) {
        const auto [outer, number] = solve.context.id;
        const double bottom = number == 0 ? 0 : top;
        top = bottom + solve.iterations();
        highest = std::max(highest, top);
        if (solve.iterations() == 0) continue;
        const Curve cause = holdUps.of(solve);
        const QString why = cause.meaning.section(". ", 0, 0, QString::SectionIncludeTrailingSep).trimmed();
        const bool isDropped = solve.end && !solve.end->kept;
        pane.bars.push_back(
            {{outer - 0.4, outer + 0.4},
             {bottom, top},
             cause.stroke.ink,
             isDropped || !solve.end ? 0.35 : 0.85,
             &solve == selected,
             QStringLiteral("%1: %2. %3").arg(solveTitle(solve.context.id), innerCount(solve), why) +
                 (isDropped ? SolveStrip::tr(" It is pale because it did not help, and was dropped.") : "")});
        if (solve.end) addKey(pane.curves, cause);
    }
    pane.yRange = {0, 1.05 * highest};
    if (pane.bars.empty() && run.summary) {
        pane.note = SolveStrip::tr("no solve needed inner iterations");
        pane.noteMeaning = SolveStrip::tr("A click still selects an outer iteration.");
    }
    return pane;
}

}  // namespace

SolveStrip::SolveStrip(Workbench& workbench)
    : PlotView(workbench, "solve-strip",
               tr("Inner iterations in each outer iteration, by what held them up; pick one to see its solves")) {
    column(this, 0, 0)->addWidget(&plot());
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
    connect(&plot(), &PlotStack::picked, this, &SolveStrip::pick);
}

void SolveStrip::refresh() {
    const Run* run = workspace().run();
    if (run == nullptr) return plot().setModel({});
    const SolveTrace* selected = workspace().solve();
    const double last = run->solves.empty() ? 1 : run->solves.back().context.id.outer;
    PlotModel model =
        outerFrame({0.4, (run->summary ? std::max(last, 8.0) : 10 * std::ceil(std::max(last, 11.0) / 10)) + 0.6});
    model.panes = {solvesPane(*run, selected)};
    if (selected != nullptr) {
        const double outer = selected->context.id.outer;
        model.restingCursor = outer;
        model.shaded = {outer - 0.5, outer + 0.5};
        model.shadedMeaning = tr("The outer iteration of the selected solve, which is outlined.");
    }
    plot().setModel(std::move(model));
}

void SolveStrip::pick(double outer, std::optional<double> height) {
    const Run* run = workspace().run();
    const SolveId predictor{qRound(outer), 0};
    if (run == nullptr || run->find(predictor) == nullptr) return;
    double top = 0;
    for (SolveId id = predictor; run->find(id) != nullptr; ++id.solve) {
        top += run->find(id)->iterations();
        if (height.value_or(0) <= top) return workspace().chooseSolve(id);
    }
    workspace().chooseSolve(predictor);
}

}  // namespace ipmscope
