#pragma once

#include "ui/control/job_controller.hpp"
#include "ui/control/other_images.hpp"
#include "ui/control/region_meter.hpp"
#include "ui/control/replay_service.hpp"
#include "ui/control/trace_follower.hpp"
#include "ui/control/undo_history.hpp"
#include "ui/control/volume_controller.hpp"
#include "ui/control/work_curves.hpp"

namespace ipmscope {

/// The study and the background work on it: all that a view needs.
struct Workbench {
    Workspace workspace;
    RunController runs{workspace};
    ReplayService replays{workspace, runs};
    JobController sweeps{workspace};
    JobController benches{workspace};
    TraceFollower traces{workspace, runs};
    OtherImages others{workspace};
    RegionMeter meter{workspace, runs};
    VolumeController volumes{workspace};
    UndoHistory history{workspace, runs};
    WorkCurves curves{workspace, runs, replays, [this] { return isSolving(); }};

    bool isSolving() const {
        return runs.isBusy() || sweeps.isBusy() || benches.isBusy() || others.isBusy() || meter.isBusy() ||
               volumes.isBusy();
    }
    /// The work curves do not count, since nothing waits for them.
    bool isBusy() const { return isSolving() || replays.isBusy(); }
};

}  // namespace ipmscope
