#include "ui/control/sweep_controller.hpp"

#include "core/study/tuning.hpp"

namespace ipmscope {

SweepController::SweepController(Workspace& workspace) : workspace_(workspace) {
    connect(&worker_, &Worker::delivered, this, &SweepController::stateChanged);
    connect(&worker_, &Worker::failed, this, &SweepController::failed);
}

void SweepController::start(Worker::Job job) {
    worker_.start(std::move(job));
    emit stateChanged();
}

void SweepController::show(const Sweep& sweep, const Worker::Post& post) {
    post([this, sweep] { workspace_.setSweep(sweep); });
}

void SweepController::run(Sweep sweep) {
    workspace_.setSweep(sweep);
    start([this, sweep = std::move(sweep)](const std::stop_token& stop, const Worker::Post& post) mutable {
        runSweep(
            sweep, [&](std::size_t) { show(sweep, post); }, stop);
    });
}

void SweepController::tune(const Setup& setup) {
    start([this, setup](const std::stop_token& stop, const Worker::Post& post) {
        const auto progress = [&](const Sweep& search) { show(search, post); };
        show(ipmscope::tune(setup, progress, stop).search, post);
    });
}

void SweepController::gather(const std::vector<std::string>& paths) {
    start([this, paths](const std::stop_token& stop, const Worker::Post& post) {
        show(gatherSweep(paths, stop), post);
    });
}

void SweepController::cancel() {
    worker_.cancel();
    emit stateChanged();
}

}  // namespace ipmscope
