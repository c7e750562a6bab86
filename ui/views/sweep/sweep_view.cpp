#include "ui/views/sweep/sweep_view.hpp"

#include <QCheckBox>
#include <QGridLayout>
#include <QLineEdit>
#include <cmath>
#include <set>

#include "core/ipm/rules/named_rule.hpp"
#include "core/study/jobs/runner.hpp"
#include "core/study/reports/comparison.hpp"
#include "core/study/requests/idle_options.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/support/text.hpp"
#include "ui/forms/option_form.hpp"
#include "ui/style/command.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

QString mismatchOf(const Sweep& sweep, const Run& run) {
    const Options& chosen = run.setup.request.options;
    const auto isChosen = [&](const auto& entry) {
        return chosen.has(entry.first) && chosen.at(entry.first) == entry.second;
    };
    const auto isItsRun = [&](const SweepCell& cell) {
        return std::ranges::all_of(cell.values, isChosen) && sweep.requestOf(cell) == run.setup.request;
    };
    if (!hasChangedData(sweep.base, run.setup) && std::ranges::any_of(sweep.cells, isItsRun)) return {};
    if (!poseSameProblem(sweep.base, run.setup))
        return SweepView::tr("This sweep is not of the selected run's problem. ");
    const std::vector<std::string> differences = differencesBeyondRule(sweep.base, run.setup);
    if (differences.empty()) return {};
    return SweepView::tr("This sweep differs from the selected run in %1. ").arg(qString(join(differences, ", ")));
}

std::string usualList(const Setup& setup, const std::string& name) {
    if (const auto tuned = std::ranges::find(tunedOptions(), name, &TunedOption::name);
        tuned != tunedOptions().end())
        return tuned->usualList;
    if (name == "inner-tol" || name == "tol0") return "1e-6, 1e-4, 0.001, 0.01, 0.1";
    const Parameter& parameter = setup.request.parameter(name);
    if (parameter.kind == Parameter::Kind::Flag) return "false, true";
    if (parameter.kind != Parameter::Kind::Real && !parameter.choices.empty()) return join(parameter.choices, ", ");
    if (!setup.inForce.has(name)) return {};
    const std::optional<double> now = parseNumber(setup.inForce.text(name));
    if (now && parameter.kind == Parameter::Kind::Integer) {
        std::set<double> numbers;
        for (const double number : {std::floor(*now / 2), *now, std::max(2 * *now, 2.0)})
            numbers.insert(std::clamp(number, parameter.least, parameter.most));
        QStringList texts;
        for (const double number : numbers) texts << QString::number(number, 'f', 0);
        return texts.join(", ").toStdString();
    }
    if (!now || *now == 0) return setup.inForce.text(name);
    std::vector<std::string> values;
    for (const double factor : {0.1, 0.3, 1.0, 3.0, 10.0}) {
        if (factor * *now >= parameter.least && factor * *now <= parameter.most)
            values.push_back(QString::number(factor * *now, 'g', 3).toStdString());
    }
    return join(values, ", ");
}

}  // namespace

SweepView::SweepView(Workbench& workbench, QAction* gather)
    : View(workbench),
      seeds_(named(new QLineEdit, "sweep-seeds", tr("Seeds, separated by commas"))),
      timeLimit_(
          named(new QLineEdit, "sweep-time-limit", tr("The most seconds that each run of a sweep may take"))),
      baselines_(named(new QCheckBox(tr("with baselines")), "tune-baselines",
                       tr("Let Tune also find the best tolerances"))),
      measure_(makeChooser("sweep-measure", tr("What the cells show"))),
      kept_(makeChooser("sweep-chooser", tr("The sweeps of this study"))),
      shownAxes_(makeChooser("sweep-axes", tr("The two options to show"))),
      status_(named(makeLabel({}, "muted", true), "sweep-status", {})),
      error_(named(makeLabel({}, "error", true), "sweep-error", {})),
      map_(new HeatMap),
      sweep_(addCommand("sweep", tr("Sweep"),
                        tr("Run every combination of these values on the selected run's problem"),
                        [this] { startSweep(); })),
      tune_(
          addCommand("tune", tr("Tune"),
                     tr("Search for the values of the rule's options that need the least work; then confirm them "
                        "on fresh seeds"),
                     [this] { this->workbench().sweeps.tune(workspace().run()->setup, baselines_->isChecked()); })),
      cancel_(addCommand("sweep-cancel", tr("Cancel"), tr("Stop, and keep the finished cells"),
                         [this] { this->workbench().sweeps.cancel(); })),
      resume_(addCommand("sweep-resume", tr("Resume"), tr("Run the cells that are left"),
                         [this] { this->workbench().sweeps.run(*workspace().study().sweep()); })),
      use_(addCommand("use-tuned", tr("Use"), tr("Run with the tuned values"),
                      [this] {
                          const Sweep& search = *workspace().study().sweep();
                          openRun(search, {search.advice->values});
                      })),
      delete_(addCommand("delete-sweep", tr("Delete"),
                         tr("Delete this sweep from the study; Ctrl+Z brings it back"),
                         [this] { workspace().deleteSweep(); })),
      keptRow_(new QWidget) {
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    seeds_->setPlaceholderText(tr("the run's own"));
    timeLimit_->setPlaceholderText(tr("no limit"));
    timeLimit_->setToolTip(timeLimit_->accessibleName());
    setItems(*measure_, {{"inner", tr("Inner iterations")},
                         {"products", tr("Products")},
                         {"outer", tr("Outer iterations")},
                         {"seconds", tr("Seconds")},
                         {"error", tr("Image error")}});
    for (QComboBox* chooser : {measure_, shownAxes_}) chooser->setMinimumContentsLength(11);
    QVBoxLayout* layout = column(this, 8, 6);
    baselines_->setChecked(true);
    baselines_->setToolTip(
        tr("Tune then also tries nine tolerances, and says how its advice fares against the best of them"));
    layout->addLayout(makeLists());
    layout->addWidget(error_);
    layout->addLayout(
        row({makeButton(sweep_), makeButton(tune_), baselines_, makeOccasionalButton(use_),
             makeOccasionalButton(cancel_), makeOccasionalButton(resume_), nullptr, makeButton(gather)}));
    QHBoxLayout* keptLayout = row({kept_, makeButton(delete_), shownAxes_, measure_});
    keptLayout->setStretch(0, 1);
    keptRow_->setLayout(keptLayout);
    layout->addWidget(keptRow_);
    layout->addWidget(map_, 1);
    layout->addWidget(status_);
    error_->hide();

    connect(&workbench.sweeps, &JobController::stateChanged, this, &SweepView::scheduleRefresh);
    connect(&workbench.sweeps, &JobController::failed, this,
            [this](const InputError& error) { showError(*error_, error); });
    connect(&workbench.workspace, &Workspace::runSelected, error_, &QWidget::hide);
    connect(measure_, &QComboBox::currentIndexChanged, this, &SweepView::scheduleRefresh);
    connect(shownAxes_, &QComboBox::activated, this, &SweepView::scheduleRefresh);
    connect(kept_, &QComboBox::activated, this,
            [this](int index) { workspace().selectSweep(static_cast<std::size_t>(index)); });
    for (const QLineEdit* list : findChildren<QLineEdit*>())
        connect(list, &QLineEdit::returnPressed, sweep_, &QAction::trigger);
    connect(map_, &HeatMap::opened, this, [this](std::size_t cell) {
        const Sweep* sweep = workspace().study().sweep();
        if (sweep != nullptr && cell < sweep->cells.size()) openRun(*sweep, sweep->cells[cell]);
    });
}

QGridLayout* SweepView::makeLists() {
    auto* layout = new QGridLayout;
    for (std::size_t axis = 0; axis < lists_.size(); ++axis) {
        const List& list = lists_.at(axis) = {
            makeChooser(QStringLiteral("sweep-option-%1").arg(axis + 1), tr("An option to vary")),
            named(new QLineEdit, {}, tr("Its values, separated by commas, or by semicolons if they have commas"))};
        list.option->setMinimumContentsLength(12);
        list.option->setMaxVisibleItems(30);
        list.values->setToolTip(list.values->accessibleName());
        layout->addWidget(list.option, static_cast<int>(axis), 0);
        layout->addWidget(list.values, static_cast<int>(axis), 1);
        connect(list.option, &QComboBox::activated, this, [this, axis] { suggestValues(axis); });
    }
    layout->addWidget(makeLabel(tr("seconds")), 0, 2);
    layout->addWidget(timeLimit_, 0, 3);
    layout->addWidget(makeLabel(tr("seeds")), 1, 2);
    layout->addWidget(seeds_, 1, 3);
    layout->setColumnStretch(1, 3);
    layout->setColumnStretch(3, 1);
    return layout;
}

void SweepView::offerOptions(const Run& run) {
    const SolverSettings settings = run.settings();
    std::pair<std::vector<std::string>, std::vector<std::string>> offer;
    QList<std::pair<QString, QString>> items;
    for (const auto* parameters : {&solverParameters(), &findFamily(run.setup.request.family)->parameters}) {
        for (const Parameter& parameter : *parameters) {
            if (!whyIdle(run.setup, parameter.name).empty() || parameter.name == "seed" ||
                parameter.name == "past-stop")
                continue;
            offer.first.push_back(parameter.name);
            items.emplaceBack(qString(parameter.name), qString(parameter.label));
        }
    }
    for (const TunedOption& option : tunedOptionsOf(settings)) offer.second.push_back(option.name);
    if (offer.second.empty()) offer.second = {isIdleOption(settings, "tol0") ? "inner-tol" : "tol0"};
    if (std::exchange(offered_, offer) == offer) return;
    // The user's own choice outlasts a click on a cell, which may select a run with another rule.
    const auto staysChosen = [&](const List& list) {
        const std::string name = list.option->currentData().toString().toStdString();
        return !isTunedOption(name) && name != "inner-tol" && name != "tol0" &&
               std::ranges::count(offer.first, name) > 0;
    };
    const bool keeps = std::ranges::any_of(lists_, staysChosen);
    for (std::size_t axis = 0; axis < lists_.size(); ++axis) {
        QComboBox& chooser = *lists_.at(axis).option;
        const QString before = chooser.currentData().toString();
        if (axis > 0) items.prepend({{}, tr("nothing else")});
        setItems(chooser, items);
        chooser.setCurrentIndex(std::max(
            0, chooser.findData(keeps ? before : qString(axis < offer.second.size() ? offer.second[axis] : ""))));
        if (chooser.currentData().toString() != before || before.isEmpty()) suggestValues(axis);
    }
}

void SweepView::suggestValues(std::size_t axis) {
    const auto& [option, values] = lists_.at(axis);
    const std::string name = option->currentData().toString().toStdString();
    values->setObjectName("sweep-" + qString(name));
    values->setEnabled(!name.empty());
    values->setText(name.empty() || workspace().run() == nullptr
                        ? QString()
                        : qString(usualList(workspace().run()->setup, name)));
}

std::vector<std::string> SweepView::axesToShow(const Sweep& sweep) {
    std::vector<std::string> varied;
    for (const SweepAxis& axis : sweep.axes()) {
        if (axis.values.size() > 1 || sweep.names.size() <= 2) varied.push_back(axis.name);
    }
    QList<std::pair<QString, QString>> pairs;
    for (auto x = varied.begin(); x != varied.end(); ++x) {
        for (auto y = x + 1; y != varied.end(); ++y)
            pairs.emplaceBack(qString(*x + "," + *y), qString(*x + " × " + *y));
    }
    setItems(*shownAxes_, pairs);
    shownAxes_->setVisible(pairs.size() > 1);
    if (pairs.isEmpty()) return {varied.empty() ? sweep.names.front() : varied.front()};
    const QStringList chosen = pairs[std::max(0, shownAxes_->currentIndex())].first.split(u',');
    return {chosen[0].toStdString(), chosen[1].toStdString()};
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
            seeds_->text().trimmed().isEmpty() ? Vector() : parseSeeds(seeds_->text().toStdString());
        const Setup& setup = workspace().run()->setup;
        std::vector<SweepAxis> axes;
        for (const auto& [option, values] : lists_) {
            const std::string name = option->currentData().toString().toStdString();
            if (!name.empty())
                axes.push_back({name, parseSweepList(setup.request.parameter(name), values->text().toStdString())});
        }
        Sweep sweep = planSweep(setup, axes, seeds);
        if (!timeLimit_->text().trimmed().isEmpty())
            sweep.timeLimit = parseTimeLimit(timeLimit_->text().toStdString());
        workspace().addSweep(std::move(sweep));
        workbench().sweeps.run(*workspace().study().sweep());
    } catch (const InputError& error) {
        showError(*error_, withLabels(withLabels(error, solverParameters()),
                                      findFamily(workspace().run()->setup.request.family)->parameters));
    }
}

void SweepView::openRun(const Sweep& sweep, const SweepCell& cell) {
    if (cell.result && cell.result->verdict.status == Status::Refused)
        return showError(*error_, InputError(cell.result->verdict.message));
    // With the data that the sweep had, whatever has become of its files.
    workbench().runs.startOrSelect(RunOrder{sweep.requestOf(cell), sweep.dataOf(cell)});
    emit runOpened();
}

QString SweepView::statusText() const {
    const Sweep* sweep = workspace().study().sweep();
    if (sweep == nullptr) return {};
    if (sweep->advice && !workbench().sweeps.isBusy()) return qString(sweep->advice->message);
    const bool confirming = workbench().sweeps.isBusy() && sweep->cellsDone() == sweep->cells.size();
    const auto isMissing = [](const SweepCell& cell) { return !cell.result; };
    if (const auto first = std::ranges::find_if(sweep->cells, isMissing);
        first != sweep->cells.end() && !workbench().sweeps.isBusy()) {
        return tr("%1 of %2 runs done. The first that is missing has %3; Resume runs the rest.")
            .arg(sweep->cellsDone())
            .arg(sweep->cells.size())
            .arg(qString(settingsOf(*first)));
    }
    return tr("%1 of %2 runs done. ").arg(sweep->cellsDone()).arg(sweep->cells.size()) +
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
    const bool busy = workbench().sweeps.isBusy();
    const bool sweepable = run != nullptr && run->setup.can().rebuild;
    const QString whyNot = busy ? tr("A sweep is under way") : tr("Select a run of a problem");
    if (run != nullptr) offerOptions(*run);
    for (const auto& [option, values] : lists_) {
        option->setEnabled(sweepable);
        values->setEnabled(sweepable && !option->currentData().toString().isEmpty());
    }
    setAvailable(sweep_, sweepable && !busy, whyNot);
    setAvailable(tune_, sweepable && !busy && !tunedOptionsOf(run->settings()).empty(),
                 sweepable && !busy
                     ? tr("Select a run whose rule has an option to tune, such as neighbourhood or payoff")
                     : whyNot);
    setAvailable(cancel_, busy, tr("No sweep is under way"));
    setAvailable(resume_, !busy && sweep != nullptr && sweep->cellsDone() < sweep->cells.size(),
                 tr("No cells are left to run"));
    setAvailable(use_, !busy && sweep != nullptr && sweep->advice, tr("Tune first"));
    setAvailable(delete_, !busy && sweep != nullptr, busy ? whyNot : tr("There is no sweep yet"));
    listSweeps();
    status_->setText((sweep != nullptr && run != nullptr ? mismatchOf(*sweep, *run) : QString()) + statusText());
    map_->setSweep(sweep, sweep != nullptr ? axesToShow(*sweep) : std::vector<std::string>(),
                   static_cast<HeatMap::Measure>(measure_->currentIndex()), measure_->currentText(),
                   sweep != nullptr ? qString(problemTitleOf(*sweep) + ", " + fixedSettingsOf(*sweep)) : QString());
}

std::optional<Drawing> SweepView::drawing() const {
    return map_->tiles().empty() ? std::nullopt : std::optional(map_->drawing());
}

}  // namespace ipmscope
