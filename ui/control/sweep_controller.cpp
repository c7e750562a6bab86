#include "ui/control/sweep_controller.hpp"

#include "core/study/experiments/jobs.hpp"
#include "core/study/experiments/tuning.hpp"

namespace ipmscope {

SweepController::SweepController(Workspace& workspace) : workspace_(workspace) {
    connect(&worker_, &Worker::delivered, this, &SweepController::stateChanged);
    connect(&worker_, &Worker::failed, this, &SweepController::failed);
}

void SweepController::start(int target, Worker::Job job) {
    target_ = target;
    worker_.start(std::move(job));
    emit stateChanged();
}

void SweepController::show(const Sweep& sweep, const Worker::Post& post) {
    post([this, sweep] {
        if (target_ != 0) return workspace_.updateSweep(target_, sweep);
        target_ = workspace_.addSweep(sweep);
    });
}

void SweepController::run(Sweep sweep) {
    workspace_.addSweep(std::move(sweep));
    resume();
}

void SweepController::resume() {
    const Sweep& selected = *workspace_.study().sweep();
    start(selected.id, [this, sweep = selected](const std::stop_token& stop, const Worker::Post& post) mutable {
        runSweep(
            sweep, [&](std::size_t) { show(sweep, post); }, stop);
    });
}

void SweepController::tune(const Setup& setup, bool withBaselines) {
    start(0, [this, setup, withBaselines](const std::stop_token& stop, const Worker::Post& post) {
        const auto progress = [&](const Sweep& search) { show(search, post); };
        Tuning tuning = ipmscope::tune(setup, progress, stop);
        show(tuning.search, post);
        if (!withBaselines) return;
        addBaselines(tuning, {}, stop);
        show(tuning.search, post);
    });
}

void SweepController::gather(const std::vector<std::string>& paths) {
    start(0, [this, paths](const std::stop_token& stop, const Worker::Post& post) {
        show(gatherSweep(paths, stop).sweep, post);
    });
}

void SweepController::cancel() {
    worker_.cancel();
    emit stateChanged();
}

}  // namespace ipmscope
