#include "ui/views/view.hpp"

#include <QDeadlineTimer>

#include "core/support/stopwatch.hpp"

namespace ipmscope {
namespace {

/// The pixels or samples in one picture of the solution.
std::size_t sizeOf(const Run* run) {
    if (run == nullptr || run->frames.empty()) return 0;
    const std::vector<Field>& fields = *run->frames.begin()->second;
    return fields.empty() ? 0 : fields.front().values.size();
}

bool isLarge(const Run* run) {
    return sizeOf(run) > 30'000;
}

/// A large problem uses every core, so each redraw is time taken from it.
int redrawDelay(const Workbench& workbench) {
    const KeptRun* live = workbench.runs.liveRun();
    if (live == nullptr || workbench.runs.isPaused()) return 0;
    // Its first image is not kept waiting.
    if (isLarge(&live->run) && live->run.outers.size() < 2) return 150;
    if (sizeOf(&live->run) > 200'000) return 1000;
    return isLarge(&live->run) ? 500 : 50;
}

}  // namespace

View::View(Workbench& workbench) : workbench_(workbench) {
    delay_.setSingleShot(true);
    connect(&delay_, &QTimer::timeout, this, &View::refreshInTurn);
    connect(&workbench.workspace, &Workspace::changed, this, &View::scheduleRefresh);
    connect(&workbench.runs, &RunController::stateChanged, this, &View::scheduleRefresh);
    connect(&workbench.replays, &ReplayService::arrived, this, &View::scheduleRefresh);
}

void View::scheduleRefresh() {
    stale_ = true;
    if (!isVisible()) return;
    // A large sweep is slow to show, and changes all the time.
    const int delay = std::max(redrawDelay(workbench_),
                               workbench_.sweeps.isBusy() || workbench_.benches.isBusy() ? 10 * lastRefresh_ : 0);
    if (!delay_.isActive() || delay < delay_.interval()) delay_.start(delay);
}

void View::showEvent(QShowEvent* /*event*/) {
    refreshNow();
}

/// With a large problem, all views in one turn of the event loop would keep the user's input waiting.
void View::refreshInTurn() {
    constexpr int pause = 15;
    static QDeadlineTimer nextTurn;
    if (isLarge(workspace().run()) && !nextTurn.hasExpired()) return delay_.start(pause);
    refreshNow();
    nextTurn.setRemainingTime(pause);
}

void View::refreshNow() {
    if (!isVisible()) return;
    stale_ = false;
    const Stopwatch clock;
    refresh();
    lastRefresh_ = static_cast<int>(1000 * clock.seconds());
}

}  // namespace ipmscope
