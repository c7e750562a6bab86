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
    /// The same, with the centrality after every solve of its outer iteration.
    const Replay* withCentrality();
    /// The same, with the parts of the infeasibilities.
    const Replay* withParts();
    /// The same, with the fields at the inspected inner iteration, or at one that was inspected a moment ago.
    const Replay* inspected();
    /// Takes a replay of the selected run that was made beforehand.
    void adopt(Replay replay);
    /// Absent for the stop's own iteration.
    void inspect(std::optional<int> inner);

    /// Each has a replay of its own, so that none cancels another's.
    enum class Asker { Plane, Image, Partner };
    struct Frame {
        int outer = 0;
        SharedFields fields;
        bool operator==(const Frame&) const = default;
    };
    /// A run's fields after an outer iteration; absent while they are being made. If they cannot be made again, it
    /// is the nearest frame that was kept, an earlier one if possible. The run must have a frame.
    std::optional<Frame> frameOf(const KeptRun& kept, int outer, Asker asker);
    /// Of the selected run, for the plane; null unless it is just that one.
    SharedFields frame(int outer);

    bool isBusy() const;
    /// Why the selected solve cannot be replayed, if it cannot.
    QString failure() const;

signals:
    void arrived();
    void inspectionMoved();

private:
    using Key = std::pair<int, SolveId>;

    /// Each includes those before it.
    enum class Depth { Solve, OuterIteration, Parts };

    std::optional<Key> wantedKey() const;
    const Replay* ask(std::optional<int> inner, Depth depth = Depth::Solve);

    const Workspace& workspace_;
    const RunController& runs_;

    Worker solveWorker_;
    Key solveKey_;
    std::optional<Replay> replay_;
    std::optional<int> askedInner_;
    Depth askedDepth_ = Depth::Solve;
    Depth depthOfReplay_ = Depth::Solve;
    std::optional<int> inspectedInner_;
    QString failure_;

    struct FrameLane {
        Worker worker;
        std::pair<int, int> runAndOuter;
        SharedFields fields;
    };
    std::array<FrameLane, 3> frameLanes_;
};

}  // namespace ipmscope
