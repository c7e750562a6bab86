#pragma once

#include "ui/control/worker.hpp"
#include "ui/control/workspace.hpp"

namespace ipmscope {

/// Runs and tunes sets of problems in the background, each into a new bench of the workspace.
class BenchController final : public QObject {
    Q_OBJECT

public:
    explicit BenchController(Workspace& workspace);

    void run(Bench bench);
    /// Makes the runs of the selected bench that have no result yet.
    void resume();
    void tune(const Bench& plan);
    void cancel();

    bool isBusy() const { return worker_.isBusy(); }
    /// What Tune is trying; empty at other times.
    QString trial() const { return isBusy() ? trial_ : QString(); }

signals:
    void stateChanged();
    void failed(const ipmscope::InputError& error);

private:
    Workspace& workspace_;
    QString trial_;
    Worker worker_;
};

}  // namespace ipmscope
