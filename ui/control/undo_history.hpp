#pragma once

#include <QUndoStack>

#include "ui/control/run_controller.hpp"

namespace ipmscope {

/// The user's changes of settings, edits of a problem or of regions, and deletions, to undo and redo. Undoing a
/// change goes back to the run before it, which is made again if it is no longer kept.
class UndoHistory final : public QUndoStack {
    Q_OBJECT

public:
    UndoHistory(Workspace& workspace, RunController& runs);

private:
    void noteChange(const RunOrder& order);

    Workspace& workspace_;
    RunController& runs_;
    /// While a deletion is redone, which is no new one.
    bool isRedeleting_ = false;
};

}  // namespace ipmscope
