#include "ui/window/run_commands.hpp"

#include <QMenu>
#include <QSlider>
#include <QToolBar>

#include "core/study/reports/comparison.hpp"
#include "ui/style/command.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

/// In inner iterations a second; the last is as fast as it goes.
constexpr std::array paces{1, 2, 5, 10, 20, 50, 100, 200, 500, 0};

}  // namespace

RunCommands::RunCommands(QObject* parent, Workbench& workbench, const SettingsPanel& settings)
    : QObject(parent),
      workbench_(workbench),
      settings_(settings),
      run_(makeCommand(
          this, "run", tr("&Run"), Qt::Key_F5, tr("Go on with a paused run, or solve with the settings shown"),
          [this] {
              workbench_.runs.isPaused() ? workbench_.runs.resume()
                                         : workbench_.runs.start(workbench_.runs.orderFor(settings_.request()));
          })),
      pause_(makeCommand(this, "pause", tr("&Pause"), Qt::Key_F6, tr("Hold the run where it is"),
                         [this] { workbench_.runs.pause(); })),
      steps_{makeCommand(this, "step-inner", tr("Step one &inner iteration"), Qt::Key_F7,
                         tr("Take one inner iteration, and pause"), [this] { step(StepSize::InnerIteration); }),
             makeCommand(this, "step-solve", tr("Step one sol&ve"), Qt::Key_F8,
                         tr("Go to the end of the solve, and pause"), [this] { step(StepSize::Solve); }),
             makeCommand(this, "step-outer", tr("Step one &outer iteration"), Qt::Key_F9,
                         tr("Go to the end of the outer iteration, and pause"),
                         [this] { step(StepSize::OuterIteration); })},
      stop_(makeCommand(this, "stop", tr("&Stop"), Qt::SHIFT | Qt::Key_F5,
                        tr("End the run, and keep what it has recorded"), [this] { workbench_.runs.stop(); })),
      baselines_(
          makeCommand(this, "baselines", tr("Run the &baselines"), Qt::CTRL | Qt::Key_B,
                      tr("Solve the same problem in the two classical ways: to a fixed tolerance (fixtol), and to "
                         "one that shrinks with μ (vartol). Choose this again to find their best tolerances."),
                      [this] { runBaselines(); })),
      tunedBaselines_(
          makeCommand(this, "tuned-baselines", tr("&Tune the baselines"), Qt::CTRL | Qt::SHIFT | Qt::Key_B,
                      tr("Try nine tolerances on the same problem, and keep the best fixtol and the best vartol"),
                      [this] { workbench_.runs.tuneBaselines(workbench_.workspace.run()->setup); })),
      earlier_(makeCommand(this, "earlier-solve", tr("&Earlier solve"), Qt::ALT | Qt::Key_Left,
                           tr("Select the solve before"), [this] { workbench_.workspace.moveSolve(-1); })),
      later_(makeCommand(this, "later-solve", tr("&Later solve"), Qt::ALT | Qt::Key_Right,
                         tr("Select the solve after"), [this] { workbench_.workspace.moveSolve(1); })),
      follow_(makeCommand(this, "follow", tr("&Follow"), Qt::CTRL | Qt::Key_L,
                          tr("Follow the newest solve again, and undo any zoom"), [this] {
                              workbench_.workspace.follow();
                              emit followed();
                          })) {
    run_->setIcon(iconOf(Glyph::Run));
    pause_->setIcon(iconOf(Glyph::Pause));
    stop_->setIcon(iconOf(Glyph::Stop));
    follow_->setIcon(iconOf(Glyph::Follow));
    for (QAction* step : steps_) step->setIcon(iconOf(Glyph::Step));
    steps_[0]->setIconText(tr("inner"));
    steps_[1]->setIconText(tr("solve"));
    steps_[2]->setIconText(tr("outer"));
    connect(&workbench.runs, &RunController::stateChanged, this, &RunCommands::update);
    for (const auto signal : {&Workspace::runsChanged, &Workspace::runSelected, &Workspace::solveChosen})
        connect(&workbench.workspace, signal, this, &RunCommands::update);
    update();
}

void RunCommands::fill(QMenu& menu) const {
    menu.addActions({run_, pause_, steps_[0], steps_[1], steps_[2], stop_});
    menu.addSeparator();
    menu.addActions({baselines_, tunedBaselines_});
    menu.addSeparator();
    menu.addActions({earlier_, later_, follow_});
}

void RunCommands::fill(QToolBar& bar) {
    bar.addActions({run_, pause_, stop_});
    bar.addSeparator();
    bar.addWidget(makeLabel(tr(" Step ")));
    bar.addActions({steps_[0], steps_[1], steps_[2]});
    bar.addSeparator();

    auto* pace = named(new QSlider(Qt::Horizontal), "pace", tr("Pace, in inner iterations a second"));
    pace->setToolTip(tr("Slows the run down for watching; it changes no result"));
    pace->setRange(0, paces.size() - 1);
    pace->setPageStep(1);
    pace->setFixedWidth(120);
    QLabel* rate = makeLabel({}, "muted");
    rate->setContentsMargins(6, 0, 6, 0);
    connect(pace, &QSlider::valueChanged, this, [this, rate](int position) {
        const int perSecond = paces.at(static_cast<std::size_t>(position));
        rate->setText(perSecond > 0 ? tr("%1 a second").arg(perSecond) : tr("full speed"));
        workbench_.runs.setPace(perSecond);
    });
    pace->setValue(pace->maximum());
    bar.addWidget(makeLabel(tr(" Pace ")));
    bar.addWidget(pace);
    bar.addWidget(rate);

    auto* gap = new QWidget;
    gap->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    bar.addWidget(gap);
    bar.addActions({baselines_, follow_});
}

void RunCommands::step(StepSize size) {
    workbench_.workspace.follow();
    workbench_.runs.step(size, workbench_.runs.orderFor(settings_.request()));
}

std::vector<std::string> RunCommands::missingBaselines() const {
    std::vector<std::string> rules;
    const Run* run = workbench_.workspace.run();
    for (const char* rule : baselineRules) {
        if (run != nullptr && findBaseline(workbench_.workspace.study(), *run, rule) == nullptr)
            rules.emplace_back(rule);
    }
    return rules;
}

void RunCommands::runBaselines() {
    if (missingBaselines().empty()) return tunedBaselines_->trigger();
    for (const std::string& rule : missingBaselines()) {
        const Setup& setup = workbench_.workspace.run()->setup;
        workbench_.runs.enqueue(
            {.request = setup.request.with({{"rule", rule}}), .data = setup.data, .select = false});
    }
}

QString RunCommands::whyBaselinesCannotBeTuned() const {
    const Run* run = workbench_.workspace.run();
    if (workbench_.runs.isBusy()) return tr("Wait for the run to end");
    if (run == nullptr) return tr("There is no run yet");
    if (run->setup.inForce.is("method", "direct")) return tr("A direct solve has no tolerance to tune");
    return findTunedBaseline(workbench_.workspace.study(), *run) != nullptr
               ? tr("The tuned baselines of this run are in the list")
               : QString();
}

void RunCommands::update() {
    const RunController& runs = workbench_.runs;
    const bool hasRun = workbench_.workspace.run() != nullptr;

    setAvailable(pause_, runs.isBusy() && !runs.isPaused() && !runs.isTuning(),
                 runs.isPaused() ? tr("The run is paused already") : tr("No run is under way"));
    setAvailable(stop_, runs.isBusy(), tr("Nothing is running"));
    const QString whyNotTuned = whyBaselinesCannotBeTuned();
    const bool lacksPlain = !missingBaselines().empty();
    setAvailable(tunedBaselines_, whyNotTuned.isEmpty(), whyNotTuned);
    setAvailable(baselines_, whyNotTuned.isEmpty() || (lacksPlain && !runs.isBusy()), whyNotTuned);
    if (!runs.isBusy()) baselines_->setIconText(hasRun && !lacksPlain ? tr("Tune baselines") : tr("Run baselines"));
    for (QAction* move : {earlier_, later_}) setAvailable(move, hasRun, tr("There is no run yet"));
    setAvailable(follow_, !workbench_.workspace.isFollowing(), tr("The view is following the run already"));
}

}  // namespace ipmscope
