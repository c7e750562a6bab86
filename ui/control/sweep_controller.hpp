#pragma once

#include "ui/control/run_controller.hpp"

namespace ipmscope {

/// Sweeps, tunes and gathers in the background, each into a new sweep of the workspace.
class SweepController final : public QObject {
    Q_OBJECT

public:
    explicit SweepController(Workspace& workspace);

    void run(Sweep sweep);
    /// Runs the cells of the selected sweep that have no result yet.
    void resume();
    void tune(const Setup& setup, bool withBaselines);
    void gather(const std::vector<std::string>& paths);
    void cancel();

    bool isBusy() const { return worker_.isBusy(); }

signals:
    void stateChanged();
    void failed(const ipmscope::InputError& error);

private:
    void start(int target, Worker::Job job);
    void show(const Sweep& sweep, const Worker::Post& post);

    Workspace& workspace_;
    /// The sweep that is being filled; 0 until it has something to show.
    int target_ = 0;
    Worker worker_;
};

}  // namespace ipmscope
