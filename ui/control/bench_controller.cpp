#include "ui/control/bench_controller.hpp"

#include "core/study/benches/bench_runner.hpp"
#include "core/study/benches/set_tuning.hpp"

namespace ipmscope {

BenchController::BenchController(Workspace& workspace) : workspace_(workspace) {
    connect(&worker_, &Worker::delivered, this, &BenchController::stateChanged);
    connect(&worker_, &Worker::failed, this, &BenchController::failed);
}

void BenchController::run(Bench bench) {
    workspace_.addBench(std::move(bench));
    resume();
}

void BenchController::resume() {
    trial_.clear();
    worker_.start(
        [this, bench = *workspace_.study().bench()](const std::stop_token& stop, const Worker::Post& post) mutable {
            const auto show = [&](std::size_t cell) {
                post([this, id = bench.id, cell, result = *bench.cells[cell]] {
                    workspace_.setBenchResult(id, cell, result);
                });
            };
            runBench(bench, show, stop);
        });
    emit stateChanged();
}

void BenchController::tune(const Bench& plan) {
    trial_ = tr("setting up");
    worker_.start([this, plan](const std::stop_token& stop, const Worker::Post& post) {
        const auto progress = [&](const std::string& trial) {
            post([this, trial] { trial_ = QString::fromStdString(trial); });
        };
        post([this, evidence = tuneOverSet(plan, progress, stop).evidence] { workspace_.addBench(evidence); });
    });
    emit stateChanged();
}

void BenchController::cancel() {
    worker_.cancel();
    emit stateChanged();
}

}  // namespace ipmscope
