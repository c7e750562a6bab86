#pragma once

#include "ui/control/run_controller.hpp"

namespace ipmscope {

/// Sweeps, tunes and gathers in the background, into the workspace's sweep.
class SweepController final : public QObject {
    Q_OBJECT

public:
    explicit SweepController(Workspace& workspace);

    /// Runs the cells that have no result yet.
    void run(Sweep sweep);
    void tune(const Setup& setup);
    void gather(const std::vector<std::string>& paths);
    void cancel();

    bool isBusy() const { return worker_.isBusy(); }

signals:
    void stateChanged();
    void failed(const ipmscope::InputError& error);

private:
    void start(Worker::Job job);
    void show(const Sweep& sweep, const Worker::Post& post);

    Workspace& workspace_;
    Worker worker_;
};

}  // namespace ipmscope
