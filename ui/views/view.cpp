#include "ui/views/view.hpp"

#include <QDeadlineTimer>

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
int redrawDelay(const Workbench& bench) {
    const KeptRun* live = bench.runs.liveRun();
    if (live == nullptr || bench.runs.isPaused()) return 0;
    if (sizeOf(&live->run) > 200'000) return 1000;
    return isLarge(&live->run) ? 500 : 50;
}

}  // namespace

View::View(Workbench& bench) : bench_(bench) {
    delay_.setSingleShot(true);
    connect(&delay_, &QTimer::timeout, this, &View::refreshInTurn);
    connect(&bench.workspace, &Workspace::changed, this, &View::scheduleRefresh);
    connect(&bench.runs, &RunController::stateChanged, this, &View::scheduleRefresh);
    connect(&bench.replays, &ReplayService::arrived, this, &View::scheduleRefresh);
}

void View::scheduleRefresh() {
    stale_ = true;
    if (!isVisible()) return;
    const int delay = redrawDelay(bench_);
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
    refresh();
}

}  // namespace ipmscope
