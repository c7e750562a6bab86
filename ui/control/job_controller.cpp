#include "ui/control/job_controller.hpp"

#include "core/study/benches/bench_jobs.hpp"
#include "core/study/jobs/runner.hpp"
#include "core/study/sweeps/gathering.hpp"
#include "core/study/sweeps/sweep_jobs.hpp"
#include "core/study/tuning/tuning.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

JobController::JobController(Workspace& workspace) : workspace_(workspace) {
    connect(&worker_, &Worker::delivered, this, &JobController::stateChanged);
    connect(&worker_, &Worker::failed, this, &JobController::failed);
}

void JobController::start(Worker::Job job) {
    shown_ = 0;
    trial_.clear();
    worker_.start(std::move(job));
    emit stateChanged();
}

void JobController::run(const Sweep& sweep) {
    run(sweep.id, std::make_shared<SweepJobs>(sweep));
}

void JobController::run(const Bench& bench) {
    run(bench.id, std::make_shared<BenchJobs>(bench));
}

void JobController::run(int id, const std::shared_ptr<Jobs>& jobs) {
    start([=, this](const std::stop_token& stop, const Worker::Post& post) {
        const auto show = [&](const Attempt& done) {
            post([this, id, job = done.job, result = done.result] { workspace_.setJobResult(id, job, result); });
        };
        finishJobs(*jobs, show, stop);
    });
}

void JobController::show(const Sweep& sweep, const Worker::Post& post) {
    post([this, sweep] {
        if (shown_ != 0) return workspace_.updateSweep(shown_, sweep);
        shown_ = workspace_.addSweep(sweep);
    });
}

void JobController::tune(const Setup& setup, bool withBaselines) {
    start([=, this](const std::stop_token& stop, const Worker::Post& post) {
        Tuning tuning =
            ipmscope::tune(setup, {.cell = [&](const Sweep& grid, std::size_t) { show(grid, post); }}, stop);
        show(*tuning.grid, post);
        if (!withBaselines) return;
        addBaselines(tuning, {}, stop);
        show(*tuning.grid, post);
    });
}

void JobController::tune(const Bench& plan) {
    start([=, this](const std::stop_token& stop, const Worker::Post& post) {
        const auto tell = [&](const std::string& trial) {
            post([this, trial] { trial_ = QString::fromStdString(trial); });
        };
        post([this, runs = *ipmscope::tune(plan, {.trial = tell}, stop).heldOut] { workspace_.addBench(runs); });
    });
    trial_ = tr("setting up");
}

void JobController::gather(const std::vector<std::string>& paths) {
    start([=, this](const std::stop_token& stop, const Worker::Post& post) {
        const Gathered found = gatherSweep(paths, stop);
        show(found.sweep, post);
        if (!found.notices.empty()) throw InputError(join(found.notices, " "));
    });
}

void JobController::cancel() {
    worker_.cancel();
    emit stateChanged();
}

}  // namespace ipmscope
