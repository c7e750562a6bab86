#include "ui/views/sweep/sweep_view.hpp"

#include <QCheckBox>
#include <QLineEdit>

#include "core/ipm/rules/named_rule.hpp"
#include "core/study/reports/comparison.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/support/text.hpp"
#include "ui/forms/option_form.hpp"
#include "ui/style/command.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

std::ptrdiff_t cellsDone(const Sweep& sweep) {
    return std::ranges::count_if(sweep.cells, [](const SweepCell& cell) { return cell.result.has_value(); });
}

QString mismatchOf(const Sweep& sweep, const Run& run) {
    if (!poseSameProblem(sweep.base, run.setup))
        return SweepView::tr("This sweep is not of the selected run's problem. ");
    const std::vector<std::string> differences = differencesBeyondRule(sweep.base, run.setup);
    if (differences.empty()) return {};
    return SweepView::tr("This sweep differs from the selected run in %1. ").arg(qString(join(differences, ", ")));
}

}  // namespace

SweepView::SweepView(Workbench& bench, QAction* gather)
    : View(bench),
      seeds_(named(new QLineEdit, "sweep-seeds", tr("Seeds, separated by commas"))),
      baselines_(named(new QCheckBox(tr("against tuned baselines")), "tune-baselines",
                       tr("Let Tune also find the best tolerances"))),
      measure_(makeChooser("sweep-measure", tr("What the cells show"),
                           {tr("Inner iterations"), tr("Outer iterations"), tr("Seconds")})),
      kept_(makeChooser("sweep-chooser", tr("The sweeps of this study"))),
      status_(named(makeLabel({}, "muted", true), "sweep-status", {})),
      error_(named(makeLabel({}, "error", true), "sweep-error", {})),
      map_(new HeatMap),
      sweep_(addCommand("sweep", tr("Sweep"),
                        tr("Run every combination of these values on the selected run's problem"),
                        [this] { startSweep(); })),
      tune_(addCommand("tune", tr("Tune"),
                       tr("Search a grid of its own for the least work; then confirm that on fresh seeds"),
                       [this] { this->bench().sweeps.tune(workspace().run()->setup, baselines_->isChecked()); })),
      cancel_(addCommand("sweep-cancel", tr("Cancel"), tr("Keep the cells that are done"),
                         [this] { this->bench().sweeps.cancel(); })),
      resume_(addCommand("sweep-resume", tr("Resume"), tr("Run the cells that are left"),
                         [this] { this->bench().sweeps.resume(); })),
      use_(addCommand("use-tuned", tr("Use"), tr("Run with the tuned values"),
                      [this] {
                          const Sweep& search = *workspace().study().sweep();
                          openRun(search.requestOf({search.advice->values}));
                      })),
      delete_(addCommand("delete-sweep", tr("Delete"),
                         tr("Take the sweep shown out of the study; Ctrl+Z undoes that"),
                         [this] { workspace().deleteSweep(); })),
      keptRow_(new QWidget) {
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    seeds_->setPlaceholderText(tr("the run's own"));
    measure_->setMinimumContentsLength(11);
    QVBoxLayout* layout = column(this, 8, 6);
    baselines_->setChecked(true);
    baselines_->setToolTip(
        tr("Tune then also tries nine tolerances, and says how its advice fares against the best"));
    layout->addLayout(makeLists());
    layout->addWidget(error_);
    layout->addLayout(row({makeButton(sweep_), makeButton(cancel_), makeButton(resume_), makeButton(tune_),
                           baselines_, makeButton(use_), makeButton(gather), nullptr, measure_}));
    QHBoxLayout* keptLayout = row({kept_, makeButton(delete_)});
    keptLayout->setStretch(0, 1);
    keptRow_->setLayout(keptLayout);
    layout->addWidget(keptRow_);
    layout->addWidget(map_, 1);
    layout->addWidget(status_);
    error_->hide();

    connect(&bench.sweeps, &SweepController::stateChanged, this, &SweepView::scheduleRefresh);
    connect(&bench.sweeps, &SweepController::failed, this,
            [this](const InputError& error) { showError(*error_, error); });
    connect(&bench.workspace, &Workspace::runSelected, error_, &QWidget::hide);
    connect(measure_, &QComboBox::currentIndexChanged, this, &SweepView::scheduleRefresh);
    connect(kept_, &QComboBox::activated, this,
            [this](int index) { workspace().selectSweep(static_cast<std::size_t>(index)); });
    for (const QLineEdit* list : findChildren<QLineEdit*>())
        connect(list, &QLineEdit::returnPressed, sweep_, &QAction::trigger);
    connect(map_, &HeatMap::opened, this, [this](std::size_t cell) {
        const Sweep* sweep = workspace().study().sweep();
        if (sweep != nullptr && cell < sweep->cells.size()) openRun(sweep->requestOf(sweep->cells[cell]));
    });
}

QHBoxLayout* SweepView::makeLists() {
    QHBoxLayout* layout = row({});
    for (const TunedOption& option : tunedOptions()) {
        const QString label = qString(labelOf(option.name));
        const List& list = lists_[option.name] = {
            makeLabel(label), named(new QLineEdit(qString(option.usualList)), "sweep-" + qString(option.name),
                                    tr("Values of %1, separated by commas").arg(label))};
        layout->addWidget(list.label);
        layout->addWidget(list.values, static_cast<int>(option.usualList.size()));
    }
    layout->addWidget(makeLabel(tr("seeds")));
    layout->addWidget(seeds_, 14);
    return layout;
}

QAction* SweepView::addCommand(const char* name, const QString& text, const QString& help,
                               const std::function<void()>& act) {
    return makeCommand(this, name, text, {}, help, [this, name, act] {
        error_->hide();
        // The workbench may have changed since the commands were last enabled.
        refresh();
        if (findChild<QAction*>(name)->isEnabled()) act();
        refresh();
    });
}

void SweepView::startSweep() {
    try {
        const Vector seeds =
            seeds_->text().trimmed().isEmpty() ? Vector() : parseSweepList("seeds", seeds_->text().toStdString());
        const Setup& setup = workspace().run()->setup;
        std::vector<SweepAxis> axes;
        for (const std::string& name : sweptOptions(setup.inForce.text("rule")))
            axes.push_back({name, parseSweepList(name, lists_.at(name).values->text().toStdString())});
        bench().sweeps.run(planSweep(setup, axes, seeds));
    } catch (const InputError& error) {
        showError(*error_, withLabels(error, solverParameters()));
    }
}

void SweepView::openRun(const Request& request) {
    // With the data that the sweep had, whatever has become of its files.
    bench().runs.startOrSelect(RunOrder{request, workspace().study().sweep()->base.data});
    emit runOpened();
}

QString SweepView::statusText() const {
    const Sweep* sweep = workspace().study().sweep();
    if (sweep == nullptr) return {};
    if (sweep->advice && !bench().sweeps.isBusy()) return qString(sweep->advice->message);
    const bool confirming = bench().sweeps.isBusy() && cellsDone(*sweep) == std::ssize(sweep->cells);
    const auto isMissing = [](const SweepCell& cell) { return !cell.result; };
    if (const auto first = std::ranges::find_if(sweep->cells, isMissing);
        first != sweep->cells.end() && !bench().sweeps.isBusy()) {
        return tr("%1 of %2 runs done. The first that is missing has %3; Resume runs the rest.")
            .arg(cellsDone(*sweep))
            .arg(sweep->cells.size())
            .arg(qString(settingsOf(*first)));
    }
    return tr("%1 of %2 runs done. ").arg(cellsDone(*sweep)).arg(sweep->cells.size()) +
           (confirming ? tr("Working…") : tr("Click a cell to open its run."));
}

void SweepView::listSweeps() {
    const Study& study = workspace().study();
    const auto count = static_cast<int>(study.sweeps.size());
    // In place, so that an open list stays open while a sweep fills.
    while (kept_->count() > count) kept_->removeItem(count);
    for (int index = 0; index < count; ++index) {
        if (index == kept_->count()) kept_->addItem({});
        kept_->setItemText(index, tr("%1 of %2: ").arg(index + 1).arg(count) +
                                      qString(sweepName(study.sweeps[static_cast<std::size_t>(index)])));
    }
    kept_->setCurrentIndex(static_cast<int>(study.selectedSweep));
    keptRow_->setVisible(count > 0);
}

void SweepView::refresh() {
    const Run* run = workspace().run();
    const Sweep* sweep = workspace().study().sweep();
    const bool busy = bench().sweeps.isBusy();
    const std::string rule = run != nullptr ? run->setup.inForce.text("rule") : SolverSettings().rule;
    const bool tunable = run != nullptr && !ruleKind(rule).tuned.empty();
    const QString whyNot =
        busy ? tr("A sweep is under way")
             : tr("Select a run whose rule has an option to sweep, such as neighbourhood or payoff");
    for (const auto& [name, list] : lists_) {
        const bool isSwept = std::ranges::count(sweptOptions(rule), name) > 0;
        list.label->setVisible(isSwept);
        list.values->setVisible(isSwept);
    }
    setAvailable(sweep_, tunable && !busy, whyNot);
    setAvailable(tune_, tunable && !busy, whyNot);
    setAvailable(cancel_, busy, tr("No sweep is under way"));
    setAvailable(resume_, !busy && sweep != nullptr && cellsDone(*sweep) < std::ssize(sweep->cells),
                 tr("No cells are left to run"));
    setAvailable(use_, !busy && sweep != nullptr && sweep->advice, tr("Tune first"));
    setAvailable(delete_, !busy && sweep != nullptr, busy ? whyNot : tr("There is no sweep yet"));
    listSweeps();
    status_->setText((sweep != nullptr && run != nullptr ? mismatchOf(*sweep, *run) : QString()) + statusText());
    const QString title = sweep != nullptr
                              ? measure_->currentText() +
                                    qString(": " + sweep->base.description.title + ", " + fixedSettingsOf(*sweep))
                              : QString();
    map_->setSweep(sweep, static_cast<HeatMap::Measure>(measure_->currentIndex()), title);
}

std::optional<Drawing> SweepView::drawing() const {
    return map_->tiles().empty() ? std::nullopt : std::optional(map_->drawing());
}

}  // namespace ipmscope
