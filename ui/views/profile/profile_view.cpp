#include "ui/views/profile/profile_view.hpp"

#include <QHeaderView>
#include <QTabWidget>
#include <cmath>

#include "core/support/text.hpp"
#include "ui/style/command.hpp"
#include "ui/style/widgets.hpp"
#include "ui/views/profile/bench_dialog.hpp"

namespace ipmscope {
namespace {

PlotModel profilePlot(const Bench& bench, Cost cost, const QString& measure) {
    const Profiles profiles = profilesOf(bench, cost);
    double widest = 2;
    for (const std::vector<ProfileStep>& steps : profiles.steps)
        widest = std::max(widest, steps.empty() ? 1 : steps.back().ratio);
    const double end = 1.04 * std::log10(widest);
    PaneModel pane{.id = "profile",
                   .title = profiles.problems == bench.problems.size()
                                ? ProfileView::tr("Share of %1 problems").arg(profiles.problems)
                                : ProfileView::tr("Unfinished: %1 of %2 problems")
                                      .arg(profiles.problems)
                                      .arg(bench.problems.size()),
                   .yRange = Range{-0.02, 1.03},
                   .meaning = ProfileView::tr("For each setting, the share of the problems that it solves within "
                                              "that factor of the least cost. The higher curve is the better.")};
    for (std::size_t setting = 0; setting < profiles.steps.size() && profiles.problems > 0; ++setting) {
        Curve& curve = pane.curves.emplace_back(
            Curve{Label::verbatim(bench.settings[setting].name), strokeOfRun(static_cast<int>(setting)), {{0, 0}}});
        for (double solved = 0; const ProfileStep& step : profiles.steps[setting]) {
            const double x = std::log10(step.ratio);
            // Problems with the same ratio make one step, and the curve starts on the first.
            if (x > curve.points.back().x())
                curve.points.insert(curve.points.end(), 2, {x, curve.points.back().y()});
            curve.points.back().setY(++solved / static_cast<double>(profiles.problems));
        }
        curve.points.emplace_back(end, curve.points.back().y());
        curve.isStepped = true;
        curve.meaning = ProfileView::tr(
            "On the left, the share of problems on which this setting is best; on the right, the share that it "
            "solves.");
    }
    return {.xLabel = ProfileView::tr("%1, ratio to the best").arg(measure.toLower()),
            .xRange = {0, end},
            .integerX = false,
            .exponentX = true,
            .panes = {pane},
            .legendWidth = 11,
            .xMeaning =
                ProfileView::tr("A setting's cost on a problem, over the least that any setting needs for it.")};
}

QString cellText(const Bench& bench, std::size_t cell, Cost cost) {
    if (!bench.cells[cell]) return {};
    if (!bench.isSolved(cell)) return qString(outcomeOf(bench, cell)).replace(u'_', u' ');
    const double spent = costOf(bench.cells[cell]->summary.last, cost);
    return cost == Cost::Seconds ? shortNumber(spent) : qString(grouped(std::llround(spent)));
}

}  // namespace

ProfileView::ProfileView(Workbench& workbench)
    : PlotView(workbench, "profile-plot",
               tr("For each setting, the share of problems that it solves within a factor of the least cost")),
      measure_(
          makeChooser("profile-measure", tr("The cost to compare. Work counts the matrix-vector products, plus the "
                                            "preconditioner's arithmetic expressed in such products."))),
      kept_(makeChooser("bench-chooser", tr("The benchmarks of this study"))),
      means_(new TextTable("bench-means", tr("Each setting's failures and geometric means"))),
      runs_(new TextTable("bench-runs", tr("Each problem under each setting; a click opens the run"))),
      status_(named(makeLabel({}, "muted", true), "bench-status", {})),
      error_(named(makeLabel({}, "error", true), "profile-error", {})),
      start_(makeCommand(this, "new-bench", tr("New…"), {},
                         tr("Compare settings, or tune one, on a set of problems"),
                         [this] {
                             error_->hide();
                             (new BenchDialog(this, this->workbench()))->open();
                         })),
      cancel_(makeCommand(this, "bench-cancel", tr("Cancel"), {}, tr("Stop, and keep the runs that are done"),
                          [this] { this->workbench().benches.cancel(); })),
      resume_(makeCommand(this, "bench-resume", tr("Resume"), {}, tr("Solve the runs that are left"),
                          [this] {
                              error_->hide();
                              if (const Bench* shown = workspace().study().bench())
                                  this->workbench().benches.run(*shown);
                          })),
      delete_(makeCommand(this, "delete-bench", tr("Delete"), {},
                          tr("Delete this benchmark from the study; Ctrl+Z brings it back"),
                          [this] { workspace().deleteBench(); })) {
    setItems(*measure_, {{"work", tr("Work")},
                         {"products", tr("Products")},
                         {"outer", tr("Outer iterations")},
                         {"seconds", tr("Seconds")}});
    measure_->setMinimumContentsLength(11);
    kept_->setPlaceholderText(tr("No settings have been compared on a set of problems yet"));
    auto* tables = named(new QTabWidget, "bench-tables", tr("The bench's tables"));
    tables->addTab(means_, tr("Means"));
    tables->addTab(runs_, tr("Runs"));
    tables->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Ignored);
    QVBoxLayout* layout = column(this, 8, 4);
    QHBoxLayout* controls = row({makeButton(start_), makeOccasionalButton(cancel_), makeOccasionalButton(resume_),
                                 kept_, makeOccasionalButton(delete_), measure_});
    controls->setStretchFactor(kept_, 1);
    layout->addLayout(controls);
    layout->addWidget(error_);
    layout->addWidget(&plot(), 3);
    layout->addWidget(tables, 2);
    layout->addWidget(status_);
    error_->hide();

    connect(&workbench.benches, &JobController::stateChanged, this, &ProfileView::scheduleRefresh);
    connect(&workbench.benches, &JobController::failed, this,
            [this](const InputError& error) { showError(*error_, error); });
    connect(measure_, &QComboBox::currentIndexChanged, this, [this] {
        plot().resetZoom();
        scheduleRefresh();
    });
    connect(kept_, &QComboBox::activated, this, [this](int index) {
        only_.clear();
        workspace().selectBench(static_cast<std::size_t>(index));
    });
    connect(&plot(), &PlotStack::picked, this, &ProfileView::pick);
    const auto openCell = [this](const QModelIndex& index) {
        if (const std::optional<Bench> shown = shownBench(); shown && index.column() > 0)
            open(*shown, shown->cellOf(static_cast<std::size_t>(index.row()),
                                       static_cast<std::size_t>(index.column() - 1)));
    };
    connect(runs_, &QTableView::clicked, this, openCell);
    connect(runs_, &QTableView::activated, this, openCell);
}

void ProfileView::showOnly(std::vector<std::size_t> settings) {
    only_ = std::move(settings);
    scheduleRefresh();
}

Cost ProfileView::cost() const {
    return static_cast<Cost>(measure_->currentIndex());
}

std::optional<Bench> ProfileView::shownBench() const {
    const Bench* whole = workspace().study().bench();
    if (whole == nullptr) return std::nullopt;
    return only_.empty() || std::ranges::max(only_) >= whole->settings.size() ? *whole
                                                                              : withSettings(*whole, only_);
}

void ProfileView::pick(double exponent, std::optional<double> share) {
    const std::optional<Bench> shown = shownBench();
    if (!shown) return;
    const Profiles profiles = profilesOf(*shown, cost());
    // As a share of the plot's sides: a click far from every step means none.
    std::pair<double, std::optional<std::size_t>> nearest(0.06, std::nullopt);
    for (const std::vector<ProfileStep>& steps : profiles.steps) {
        for (std::size_t k = 0; k < steps.size(); ++k) {
            const double height = (static_cast<double>(k) + 0.5) / static_cast<double>(profiles.problems);
            nearest =
                std::min(nearest, {std::hypot((std::log10(steps[k].ratio) - exponent) / plot().visibleX().span(),
                                              height - share.value_or(height)),
                                   steps[k].cell});
        }
    }
    if (nearest.second) open(*shown, *nearest.second);
}

void ProfileView::open(const Bench& shown, std::size_t cell) {
    if (cell >= shown.cells.size()) return;
    try {
        if (shown.cells[cell] && shown.cells[cell]->summary.verdict.status == Status::Refused)
            throw InputError(shown.cells[cell]->summary.verdict.message);
        workbench().runs.startOrSelect(RunOrder{shown.requestOf(cell)});
        error_->hide();
        emit runOpened();
    } catch (const InputError& error) {
        error_->setText(qString(error.what()));
        error_->show();
    }
}

void ProfileView::refreshCommands() {
    const Study& study = workspace().study();
    const Bench* whole = study.bench();
    const bool busy = workbench().benches.isBusy();
    setAvailable(start_, !busy, tr("A bench is under way"));
    setAvailable(cancel_, busy, tr("No bench is under way"));
    setAvailable(resume_, !busy && whole != nullptr && whole->cellsDone() < whole->cells.size(),
                 tr("No runs are left to make"));
    setAvailable(delete_, !busy && whole != nullptr,
                 busy ? tr("A bench is under way") : tr("There is no bench yet"));
    QList<std::pair<QString, QString>> items;
    for (const Bench& each : study.benches) items.emplaceBack(QString::number(each.id), qString(benchName(each)));
    setItems(*kept_, items);
    kept_->setCurrentIndex(static_cast<int>(study.selectedBench));
    kept_->setEnabled(whole != nullptr);
    for (QWidget* each : {static_cast<QWidget*>(measure_), findChild<QWidget*>("bench-tables")})
        each->setVisible(whole != nullptr);
}

void ProfileView::refreshTables(const Bench& shown) {
    const std::vector<std::vector<std::string>> rows = summaryOf(shown).rows;
    QStringList headings;
    for (const std::string& heading : rows.front()) headings << qString(heading);
    means_->setContents(headings, static_cast<int>(rows.size()) - 1, 2, [rows](int row, int column) {
        return qString(rows[static_cast<std::size_t>(row) + 1][static_cast<std::size_t>(column)]);
    });
    headings = QStringList{tr("Problem")};
    for (const BenchSetting& setting : shown.settings) headings << qString(setting.name);
    runs_->setContents(
        headings, static_cast<int>(shown.problems.size()), 1, [shown, spent = cost()](int row, int column) {
            const auto problem = static_cast<std::size_t>(row);
            return column == 0
                       ? qString(shown.problems[problem].name)
                       : cellText(shown, shown.cellOf(problem, static_cast<std::size_t>(column - 1)), spent);
        });
}

QString ProfileView::statusText(const Bench& shown) const {
    if (!workbench().benches.trial().isEmpty()) return tr("Tuning: %1…").arg(workbench().benches.trial());
    if (shown.cells.empty())
        return tr("Press New to compare settings on a set of problems. It suggests those of the visible runs.");
    if (shown.cellsDone() < shown.cells.size())
        return tr("%1 of %2 runs done. ").arg(shown.cellsDone()).arg(shown.cells.size()) +
               (workbench().benches.isBusy() ? tr("Working…") : tr("Resume makes the rest."));
    return qString(shown.advice + " " + summaryOf(shown).caption).trimmed() +
           tr(" A click on a step, or under Runs, opens that run.");
}

void ProfileView::refresh() {
    refreshCommands();
    const Bench shown = shownBench().value_or(Bench());
    plot().setModel(shown.cellsDone() == 0 ? PlotModel() : profilePlot(shown, cost(), measure_->currentText()));
    refreshTables(shown);
    status_->setText(statusText(shown));
}

}  // namespace ipmscope
