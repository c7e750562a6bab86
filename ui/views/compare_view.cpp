#include "ui/views/compare_view.hpp"

#include <QHeaderView>
#include <QScrollBar>

#include "core/study/reports/comparison_tables.hpp"
#include "core/support/text.hpp"
#include "ui/style/widgets.hpp"
#include "ui/views/run_curves.hpp"

namespace ipmscope {
namespace {

using Mode = CompareView::Mode;

using Cells = std::vector<std::vector<std::string>>;

void addTo(PlotModel& plot, const QString& id, const Label& title, bool logarithmic, Curve curve) {
    auto pane = std::ranges::find(plot.panes, id, &PaneModel::id);
    if (pane == plot.panes.end()) pane = plot.panes.insert(pane, {id, title, logarithmic});
    if (!curve.points.empty()) plot.xRange.most = std::max(plot.xRange.most, 1.02 * curve.points.back().x());
    pane->curves.push_back(std::move(curve));
}

void addRun(PlotModel& plot, Mode mode, const Run& run, const Curve& blank) {
    const auto work = [](const OuterRecord& record) { return static_cast<double>(record.innerIterations); };
    if (mode == Mode::PerOuterIteration) {
        const auto spent = [&](const OuterRecord& record) {
            return record.outer == 0
                       ? std::nullopt
                       : std::optional(work(record) - work(run.outers[static_cast<std::size_t>(record.outer - 1)]));
        };
        addTo(plot, "work", "Inner iterations", false, outerCurve(blank, run, &OuterRecord::outer, spent));
        addTo(plot, "residual", "Final residual", true,
              residualDots(blank, run, [](const SolveTrace&) { return true; }));
    } else if (mode == Mode::Quality) {
        for (std::size_t k = 0; k < run.lastQuality().size(); ++k) {
            const auto value = [&](const OuterRecord& record) {
                const std::vector<Figure>& figures = run.quality[static_cast<std::size_t>(record.outer)];
                return k < figures.size() ? std::optional(figures[k].value) : std::nullopt;
            };
            const Figure& figure = run.lastQuality()[k];
            const std::string title = figure.name + ", " + figure.channel;
            addTo(plot, qString(title), Label::verbatim(title), figure.kind == Figure::Kind::Error,
                  outerCurve(blank, run, work, value));
        }
    } else {
        const OuterValue x = mode == Mode::AgainstTime ? OuterValue(&OuterRecord::seconds) : work;
        const auto infeasibility = [](const OuterRecord& record) {
            return std::max(record.primalInfeasibility.value_or(0), record.dualInfeasibility);
        };
        addTo(plot, "gap", "Relative gap", true, outerCurve(blank, run, x, &OuterRecord::relativeGap));
        addTo(plot, "infeasibility", "Infeasibility", true, outerCurve(blank, run, x, infeasibility));
    }
}

}  // namespace

CompareView::CompareView(Workbench& workbench, QAction* runBaselines)
    : PlotView(workbench, "compare-plot", tr("The runs compared")),
      mode_(makeChooser(
          "compare-mode", tr("What to compare"),
          {tr("Work and final residuals in each outer iteration"), tr("Progress against inner iterations"),
           tr("Progress against time"), tr("Quality against inner iterations")})),
      table_(new TextTable("totals", tr("Totals of the runs; the distance is to the selected run's solution"))),
      warnings_(named(makeLabel({}, "error", true), "compare-warnings", {})),
      untuned_(named(makeLabel(tr("These savings are on default tolerances. Tuned ones are often much cheaper; "
                                  "Ctrl+Shift+B finds them."),
                               "muted", true),
                     "compare-untuned", {})) {
    QVBoxLayout* layout = column(this, 0, 4);
    layout->addSpacing(6);
    QHBoxLayout* controls = row({mode_, makeButton(runBaselines)}, 10);
    controls->setStretch(0, 1);
    layout->addLayout(controls);
    layout->addWidget(&plot(), 1);
    layout->addWidget(table_);
    layout->addLayout(row({warnings_}, 10));
    layout->addLayout(row({untuned_}, 10));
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
    const Mode mode = this->mode();
    const Study& study = workspace().study();
    const std::vector<std::string> names = runNames(study.runs);
    PlotModel model{.xLabel = "inner iterations so far",
                    .xRange = {0, 0},
                    .integerX = mode == Mode::PerOuterIteration,
                    .legendWidth = 11};
    if (mode == Mode::PerOuterIteration) model.xLabel = "outer iteration";
    if (mode == Mode::AgainstTime) model.xLabel = "seconds";
    for (std::size_t index = 0; index < study.runs.size(); ++index) {
        const KeptRun& kept = study.runs[index];
        const Setup& setup = kept.run.setup;
        if (kept.hidden || setup.request.family != workspace().run()->setup.request.family) continue;
        addRun(model, mode, kept.run, {Label::verbatim(names[index]), strokeOfRun(kept.colour)});
    }
    if (model.panes.empty() && mode == Mode::Quality)
        model.panes = {{.id = "quality",
                        .title = "Quality",
                        .note = "the truth is not known, so there is nothing to measure against"}};
    plot().setModel(std::move(model));
    refreshTable();
}

void CompareView::showWarnings(std::vector<std::string> warnings) {
    warnings_->setToolTip(plainTooltip(qString(join(warnings, "\n"))));
    // The plots need the room more.
    constexpr std::size_t mostShown = 3;
    if (const std::size_t all = warnings.size(); all > mostShown) {
        warnings.resize(mostShown - 1);
        warnings.push_back(tr("† And %1 more; point here to read them.").arg(all - warnings.size()).toStdString());
    }
    warnings_->setText(qString(join(warnings, "\n")));
    warnings_->setVisible(!warnings.empty());
}

void CompareView::refreshTable() {
    const std::vector<ComparisonRow> compared = compareRuns(workspace().study());
    showWarnings(comparisonWarnings(compared));
    untuned_->setVisible(savesOnUntunedAlone(compared));
    const Cells cells = withoutEmptyColumns(comparisonCells(compared));
    QStringList headings;
    for (const std::string& heading : cells.front()) headings << qString(heading);
    const int rows = static_cast<int>(cells.size()) - 1;
    table_->setContents(headings, rows, 2, [cells](int row, int column) {
        return qString(cells[static_cast<std::size_t>(row) + 1][static_cast<std::size_t>(column)]);
    });
    table_->setFixedHeight(table_->horizontalHeader()->sizeHint().height() +
                           std::min(rows, height() > 600 ? 8 : 5) * table_->verticalHeader()->defaultSectionSize() +
                           table_->horizontalScrollBar()->sizeHint().height());
    const std::string selected = workspace().nameOfSelected();
    const auto own = std::ranges::find(compared, selected, &ComparisonRow::name);
    if (own != compared.end() && std::exchange(rowInView_, selected) != selected)
        table_->scrollTo(table_->model()->index(static_cast<int>(own - compared.begin()), 0));
}

}  // namespace ipmscope
