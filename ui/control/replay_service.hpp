#pragma once

#include "core/study/runs/replay.hpp"
#include "ui/control/run_controller.hpp"

namespace ipmscope {

/// Makes again, in the background, what the selected run did not keep. Views ask while they draw; an answer that is
/// not there yet is worked out, and `arrived` tells when to ask again.
class ReplayService final : public QObject {
    Q_OBJECT

public:
    ReplayService(const Workspace& workspace, const RunController& runs);

    /// For the selected solve. So as to take no time from a live run, only once the user has chosen the solve or
    /// the run has paused or ended.
    const Replay* ofSelectedSolve();
    /// The same, with the parts of the infeasibilities.
    const Replay* withParts();
    /// The same, with the fields at the inspected inner iteration, or at one that was inspected a moment ago.
    const Replay* inspected();
    /// Absent for the stop's own iteration.
    void inspect(std::optional<int> inner);

    /// The selected run's fields after an outer iteration.
    SharedFields frame(int outer);

    bool isBusy() const { return solveWorker_.isBusy() || frameWorker_.isBusy(); }
    /// Why the selected solve cannot be replayed, if it cannot.
    QString failure() const;

signals:
    void arrived();
    void inspectionMoved();

private:
    using Key = std::pair<int, SolveId>;

    std::optional<Key> wantedKey() const;
    const Replay* ask(std::optional<int> inner, bool wantsParts = false);

    const Workspace& workspace_;
    const RunController& runs_;

    Worker solveWorker_;
    Key solveKey_;
    std::optional<Replay> replay_;
    std::optional<int> askedInner_;
    bool askedForParts_ = false;
    std::optional<int> inspectedInner_;
    QString failure_;

    Worker frameWorker_;
    std::pair<int, int> frameKey_;
    SharedFields frame_;
};

}  // namespace ipmscope
