#include "ui/views/compare_view.hpp"

#include "core/study/reports/reports.hpp"
#include "ui/images/image_remarks.hpp"
#include "ui/style/widgets.hpp"
#include "ui/views/run_curves.hpp"

namespace ipmscope {
namespace {

using Mode = CompareView::Mode;

/// Beyond this many runs, only the dashes tell some apart, and dots would hide those.
constexpr std::size_t mostRunsWithDots = 5;

void addTo(PlotModel& plot, const PaneModel& blank, Curve curve) {
    auto pane = std::ranges::find(plot.panes, blank.id, &PaneModel::id);
    if (pane == plot.panes.end()) pane = plot.panes.insert(pane, blank);
    if (!curve.points.empty()) plot.xRange.most = std::max(plot.xRange.most, 1.02 * curve.points.back().x());
    pane->curves.push_back(std::move(curve));
}

double workAt(const OuterRecord& record) {
    return static_cast<double>(record.innerIterations);
}

void addOuterIterations(PlotModel& plot, const Run& run, const Curve& blank, bool isCrowded) {
    const auto spent = [&](const OuterRecord& record) {
        return record.outer == 0
                   ? std::nullopt
                   : std::optional(workAt(record) - workAt(run.outers[static_cast<std::size_t>(record.outer - 1)]));
    };
    addTo(plot,
          {.id = "work",
           .title = "Inner iterations",
           .logarithmic = isCrowded,
           .meaning = "The steps of the linear solver that each outer iteration took, in all its solves."},
          outerCurve(blank, run, &OuterRecord::outer, spent));
    addTo(plot,
          {.id = "residual",
           .title = isCrowded ? "Predictor's residual" : "Final residual",
           .logarithmic = true,
           .meaning = "The relative residual at which a solve was stopped: higher is rougher. With many runs, only "
                      "the first solve of each outer iteration, the predictor, is drawn."},
          residualDots(blank, run,
                       [&](const SolveTrace& solve) { return !isCrowded || solve.context.id.solve == 0; }));
}

void addQuality(PlotModel& plot, const Run& run, const Curve& blank) {
    for (std::size_t k = 0; k < run.lastQuality().size(); ++k) {
        const auto value = [&](const OuterRecord& record) {
            const std::vector<Figure>& figures = run.quality[static_cast<std::size_t>(record.outer)];
            return k < figures.size() ? std::optional(figures[k].value) : std::nullopt;
        };
        const Figure& figure = run.lastQuality()[k];
        const std::string title = figure.name + ", " + figure.channel;
        const bool isError = figure.kind == Figure::Kind::Error;
        addTo(plot,
              {.id = qString(title),
               .title = Label::verbatim(title),
               .logarithmic = isError,
               .meaning = meaningOf(figure.kind),
               .importance = isError ? 1 : 0},
              outerCurve(blank, run, workAt, value));
    }
}

void addProgress(PlotModel& plot, const Run& run, const Curve& blank, const OuterValue& x) {
    const auto infeasibility = [](const OuterRecord& record) {
        return std::max(record.primalInfeasibility.value_or(0), record.dualInfeasibility);
    };
    addTo(plot,
          {.id = "gap",
           .title = "Relative gap",
           .logarithmic = true,
           .meaning = "The duality gap, relative to the objective: a bound on the distance from the optimum. The "
                      "further left a curve falls, the cheaper its run."},
          outerCurve(blank, run, x, &OuterRecord::relativeGap));
    addTo(
        plot,
        {.id = "infeasibility",
         .title = "Relative infeasibility",
         .logarithmic = true,
         .meaning = "How far the point is from satisfying the primal or the dual equations, whichever is further, "
                    "relative to the size of the problem's data."},
        outerCurve(blank, run, x, infeasibility));
}

PlotModel comparePlot(const Study& study, const std::vector<RunStroke>& runs, Mode mode) {
    PlotModel plot{.xLabel = "inner iterations so far",
                   .xRange = {0, 0},
                   .integerX = mode == Mode::PerOuterIteration,
                   .legendWidth = 11,
                   .hasOneLegend = true,
                   .xMeaning = "The steps of the linear solver since the run began."};
    if (mode == Mode::PerOuterIteration)
        std::tie(plot.xLabel, plot.xMeaning) = std::pair("outer iteration", "A step of the interior point method.");
    if (mode == Mode::AgainstTime)
        std::tie(plot.xLabel, plot.xMeaning) = std::pair("seconds", "The solver's own time since the run began.");
    const std::vector<std::string> names = runNames(study.runs, Naming::WithRule);
    const bool isCrowded = runs.size() > mostRunsWithDots;
    for (const auto& [index, stroke] : runs) {
        const Run& run = study.runs[index].run;
        const Curve blank{
            .name = Label::verbatim(names[index]), .stroke = stroke, .meaning = qString(headline(run) + ".")};
        switch (mode) {
        case Mode::PerOuterIteration: addOuterIterations(plot, run, blank, isCrowded); break;
        case Mode::AgainstInnerIterations: addProgress(plot, run, blank, workAt); break;
        case Mode::AgainstTime: addProgress(plot, run, blank, &OuterRecord::seconds); break;
        case Mode::Quality: addQuality(plot, run, blank); break;
        }
    }
    for (PaneModel& pane : plot.panes) {
        for (Curve& curve : pane.curves) curve.style = isCrowded ? Curve::Style::Line : curve.style;
    }
    if (plot.panes.empty() && mode == Mode::Quality)
        plot.panes = {{.id = "quality",
                       .title = "Quality",
                       .note = "the truth is not known, so there is nothing to measure against"}};
    return plot;
}

}  // namespace

CompareView::CompareView(Workbench& workbench, QAction* runBaselines)
    : PlotView(workbench, "compare-plot", tr("The runs compared")),
      mode_(makeChooser(
          "compare-mode", tr("What to compare"),
          {tr("Work and final residuals in each outer iteration"), tr("Progress against inner iterations"),
           tr("Progress against time"), tr("Quality against inner iterations")})),
      tooMany_(
          named(makeLabel(tr("Only %1 runs are drawn: the selected one, baselines, pinned runs and the newest.")
                              .arg(mostRunsDrawn),
                          "small", true),
                "compare-too-many", {})),
      totals_(new TotalsTable) {
    QVBoxLayout* layout = column(this, 0, 4);
    layout->addSpacing(6);
    QHBoxLayout* controls = row({mode_, makeButton(runBaselines)}, 10);
    controls->setStretch(0, 1);
    layout->addLayout(controls);
    layout->addLayout(row({tooMany_}, 10));
    layout->addWidget(&plot(), 1);
    layout->addWidget(totals_);
    connect(mode_, &QComboBox::currentIndexChanged, this, [this] {
        plot().resetZoom();
        scheduleRefresh();
    });
}

void CompareView::setMode(Mode mode) {
    mode_->setCurrentIndex(static_cast<int>(mode));
}

CompareView::Mode CompareView::mode() const {
    return static_cast<Mode>(mode_->currentIndex());
}

void CompareView::refresh() {
    const Study& study = workspace().study();
    const std::vector<RunStroke> runs = runsToDraw(study);
    const auto isWanted = [&](const KeptRun& kept) { return isComparable(kept, study); };
    tooMany_->setVisible(std::ranges::count_if(study.runs, isWanted) > std::ssize(runs));
    plot().setModel(comparePlot(study, runs, mode()));
    totals_->display(study, height() * 3 / 10);
}

void CompareView::resizeEvent(QResizeEvent* /*event*/) {
    scheduleRefresh();
}

}  // namespace ipmscope
