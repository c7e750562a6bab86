#pragma once

#include "ui/control/run_controller.hpp"

namespace ipmscope {

/// Keeps the selected run up with its trace, while another solver is still writing that.
class TraceFollower final : public QObject {
    Q_OBJECT

public:
    TraceFollower(Workspace& workspace, RunController& runs);

private:
    void poll();

    Workspace& workspace_;
    RunController& runs_;
    /// The run, and the file as it was when it was last read for it.
    std::optional<std::pair<int, FileStamp>> tried_;
    QTimer timer_;
    Worker worker_;
};

}  // namespace ipmscope
