#pragma once

#include "core/study/jobs/jobs.hpp"
#include "ui/control/run_controller.hpp"

namespace ipmscope {

/// Runs, tunes and gathers in the background, one thing at a time, into a sweep or a bench of the workspace.
class JobController final : public QObject {
    Q_OBJECT

public:
    explicit JobController(Workspace& workspace);

    /// Makes the runs that have no result yet, of a sweep or a bench of the workspace.
    void run(const Sweep& sweep);
    void run(const Bench& bench);
    void tune(const Setup& setup, bool withBaselines);
    void tune(const Bench& plan);
    void gather(const std::vector<std::string>& paths);
    void cancel();
    bool isBusy() const { return worker_.isBusy(); }
    /// What Tune is trying on a set; empty at other times.
    QString trial() const { return isBusy() ? trial_ : QString(); }

signals:
    void stateChanged();
    void failed(const ipmscope::InputError& error);

private:
    void start(Worker::Job job);
    void run(int id, const std::shared_ptr<Jobs>& jobs);
    void show(const Sweep& sweep, const Worker::Post& post);

    Workspace& workspace_;
    /// The sweep that `show` fills; 0 until it has something to show.
    int shown_ = 0;
    QString trial_;
    Worker worker_;
};

}  // namespace ipmscope
