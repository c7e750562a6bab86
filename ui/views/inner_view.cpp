#include "ui/views/inner_view.hpp"

#include <QCheckBox>

#include "core/ipm/rules/named_rule.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/study/runs/hindsight.hpp"
#include "ui/style/widgets.hpp"
#include "ui/views/inner_plot.hpp"
#include "ui/views/solve_plots.hpp"

namespace ipmscope {
namespace {

QString outcomeOf(const SolveTrace& solve, const SolverSettings& settings) {
    const QString count = innerCount(solve);
    if (!solve.end) return QObject::tr("%1 so far").arg(count);
    switch (solve.end->reason) {
    case StopReason::Rule:
        if (makeNamedRule(settings)->tolerance(solve.context) == 0)
            return QObject::tr("stopped early, after %1").arg(count);
        [[fallthrough]];
    case StopReason::Residual: return QObject::tr("solved to its tolerance in %1").arg(count);
    case StopReason::ExactSolution:
    case StopReason::ZeroRightHandSide: return QObject::tr("solved exactly in %1").arg(count);
    case StopReason::CorrectorLimit:
    case StopReason::Limit: return QObject::tr("cut off at the limit of %1").arg(count);
    case StopReason::Factorised: return QObject::tr("solved directly");
    case StopReason::EndOfTrace: return QObject::tr("not stopped in its %1").arg(count);
    case StopReason::Cancelled: return QObject::tr("cancelled after %1").arg(count);
    default: return QObject::tr("broke down after %1").arg(count);
    }
}

/// Keeps the room of two lines, so that the plots below do not jump as the text changes.
class TwoLineLabel final : public WrappingLabel {
public:
    QSize minimumSizeHint() const override { return {1, 2 * fontMetrics().lineSpacing() + 4}; }
    int heightForWidth(int width) const override {
        return std::max(WrappingLabel::heightForWidth(width), minimumSizeHint().height());
    }
};

}  // namespace

InnerView::InnerView(Workbench& workbench)
    : PlotView(workbench, "inner-plot", tr("The selected solve, iteration by iteration")),
      formula_(new FormulaBar),
      heading_(named(makeLabel({}, "title", true), "solve-heading", {})),
      reason_(named(new TwoLineLabel, "stop-reason", {})),
      otherRules_(named(new QCheckBox(tr("Other rules")), "other-rules", tr("Mark where other rules would stop"))) {
    otherRules_->setToolTip(tr("Mark where the other stopping rules would have ended this solve"));
    heading_->setToolTip(richText(
        tr("Each outer iteration of the interior point method solves linear systems for its "
           "direction: a predictor, and then correctors. The plots follow one such solve, inner iteration by inner "
           "iteration; a click on the bars above chooses another.")));
    reason_->setProperty("role", "muted");
    reason_->setTextFormat(Qt::RichText);
    reason_->setWordWrap(true);
    reason_->setAlignment(Qt::AlignTop);
    QVBoxLayout* layout = column(this, 0, 1);
    layout->addSpacing(5);
    layout->addWidget(formula_);
    formula_->hide();
    QHBoxLayout* top = row({heading_, otherRules_}, 12);
    top->setStretch(0, 1);
    layout->addLayout(top);
    layout->addLayout(row({reason_}, 12));
    layout->addWidget(&plot(), 1);

    connect(otherRules_, &QCheckBox::toggled, this, &InnerView::scheduleRefresh);
    connect(&plot(), &PlotStack::dragged, this, &InnerView::drag);
    connect(&plot(), &PlotStack::zoomedByUser, this, [this] { workspace().holdSolve(); });
    connect(&plot(), &PlotStack::cursorMoved, this, [this](std::optional<double> x) {
        if (x) this->workbench().replays.inspect(static_cast<int>(*x));
    });
    const auto endPreview = [this] {
        preview_.reset();
        scheduleRefresh();
    };
    connect(formula_, &FormulaBar::typed, this, [this, endPreview](const std::optional<std::string>& formula) {
        formula ? previewWith({{"stop-when", *formula}}) : endPreview();
    });
    connect(formula_, &FormulaBar::entered, this, [this, endPreview](const std::string& formula) {
        if (const Run* run = workspace().run())
            this->workbench().runs.startOrSelect(run->setup.request.with({{"stop-when", formula}}));
        endPreview();
    });
    connect(&workspace(), &Workspace::runSelected, this, endPreview);
    connect(&workbench.runs, &RunController::failed, this, endPreview);
}

void InnerView::setLooksPastStop(bool on) {
    looksPastStop_ = on;
    scheduleRefresh();
}

void InnerView::setMarksOtherRules(bool on) {
    otherRules_->setChecked(on);
}

bool InnerView::marksOtherRules() const {
    return otherRules_->isChecked();
}

void InnerView::refresh() {
    const Run* selected = workspace().run();
    formula_->setVisible(selected != nullptr && !isIdleOption(selected->settings(), "stop-when"));
    if (selected != nullptr) formula_->display(selected->setup.inForce.text("stop-when"));
    const SolveTrace* solve = workspace().solve();
    otherRules_->setVisible(solve != nullptr && selected->setup.can().showSolution &&
                            !selected->setup.inForce.is("method", "direct"));
    if (solve == nullptr) {
        heading_->setText(workbench().runs.isBusy() ? tr("Setting the problem up…")
                                                    : tr("There is no solve to show"));
        reason_->setText(workbench().runs.isBusy() || workspace().run() != nullptr
                             ? QString()
                             : tr("Choose a problem and press Run."));
        return plot().setModel({});
    }
    const Run& run = *workspace().run();
    const SolverSettings settings = run.settings();
    const bool goesOn = looksPastStop_ && solve->end && solve->end->isCutShort() && run.setup.can().rebuild;
    const bool hasNoRecords = solve->records.empty() && solve->iterations() > 0;
    const Replay* replay = goesOn || hasNoRecords ? workbench().replays.ofSelectedSolve() : nullptr;
    if (waitsForReplay(goesOn && replay == nullptr)) return;
    const History records = replay != nullptr ? replay->records : solve->records;

    heading_->setText(solveTitle(solve->context.id) + ": " + outcomeOf(*solve, settings));
    reason_->setText(richText(qString(explainStop(settings, *solve, records)) + " " +
                              (goesOn ? workbench().replays.failure() : "")));
    plot().setModel(records.empty() ? PlotModel()
                                    : innerPlot(run, *solve, records, preview_, otherRules_->isChecked()));
}

/// Without its continuation a solve has another axis, which would flash by at each step of a drag.
bool InnerView::waitsForReplay(bool isMissing) {
    constexpr int longestWait = 150;
    if (!isMissing || !workbench().replays.isBusy() || preview_ || plot().model().panes.empty()) {
        patience_.reset();
        return false;
    }
    if (!patience_) {
        patience_.emplace(longestWait, Qt::PreciseTimer);
        QTimer::singleShot(longestWait, Qt::PreciseTimer, this, &InnerView::scheduleRefresh);
    }
    return !patience_->hasExpired();
}

void InnerView::drag(const QString& handle, double value, bool released) {
    if (workspace().solve() == nullptr) return;
    workspace().holdSolve();
    const Run& run = *workspace().run();
    Options change;
    if (handle == "itstart") {
        change.set("itstart", std::max(1, qRound(value)));
    } else {
        const SolveContext& context = workspace().solve()->context;
        const std::vector<Threshold> lines =
            makeNamedRule(preview_.value_or(run.settings()))->markers(context).thresholds;
        const auto line = std::ranges::find(lines, handle.toStdString(), &Threshold::option);
        const double level =
            std::min(1000.0, value / (line != lines.end() && line->isTightened ? context.tightening : 1));
        // A pixel spans several per cent of a log axis, so round values could not be hit otherwise.
        const double round = QString::number(level, 'g', 1).toDouble();
        change.set(handle.toStdString(),
                   std::abs(round - level) < 0.15 * level ? round : QString::number(level, 'g', 2).toDouble());
    }
    if (preview_ && preview_->ruleOptions.at("stop-when") != run.setup.inForce.text("stop-when"))
        change.set("stop-when", preview_->ruleOptions.at("stop-when"));
    if (released) workbench().runs.start(workbench().runs.orderFor(run.setup.request.with(change)));
    previewWith(change);
}

void InnerView::previewWith(const Options& change) {
    if (workspace().run() == nullptr) return;
    workspace().holdSolve();
    preview_ = solverSettingsOf(Request{{}, workspace().run()->setup.inForce}.with(change).options);
    refresh();
}

}  // namespace ipmscope
