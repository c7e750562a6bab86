#include "ui/control/undo_history.hpp"

#include <QScopedValueRollback>

namespace ipmscope {
namespace {

QString nameOfChange(const Request& before, const Request& after) {
    if (before.family != after.family) return UndoHistory::tr("the change of problem");
    QStringList labels;
    for (const auto& [name, value] : before.with(after.options).options) {
        if (before.options.texts(name) == after.options.texts(name)) continue;
        if (name == "lp" || name == "edit") return UndoHistory::tr("the edit");
        labels << QString::fromStdString(after.parameter(name).label);
    }
    return UndoHistory::tr("the change of %1")
        .arg(labels.size() == 1 ? labels.front() : UndoHistory::tr("settings"));
}

/// These commands are pushed once they have happened, so their first `redo` has nothing to do.
class Change final : public QUndoCommand {
public:
    Change(const Workspace& workspace, RunController& runs, RunOrder before, RunOrder after)
        : QUndoCommand(nameOfChange(before.request, after.request)),
          workspace_(workspace),
          runs_(runs),
          before_(std::move(before)),
          after_(std::move(after)) {}

    void undo() override { go(before_, after_); }
    void redo() override {
        if (!std::exchange(isFresh_, false)) go(after_, before_);
    }

    int id() const override { return after_.gesture == 0 ? -1 : after_.gesture; }
    bool mergeWith(const QUndoCommand* later) override {
        after_ = static_cast<const Change*>(later)->after_;
        return true;
    }

private:
    void go(const RunOrder& to, const RunOrder& from) {
        RunOrder order{.request = to.request, .data = to.data, .stamps = to.stamps, .isNewChange = false};
        // The runs of edits make way for each other, in either direction.
        const KeptRun* shown = workspace_.selected();
        if (after_.replaces != 0 && shown != nullptr && shown->run.setup.request == from.request)
            order.replaces = shown->id;
        runs_.startOrSelect(std::move(order));
    }

    const Workspace& workspace_;
    RunController& runs_;
    RunOrder before_;
    RunOrder after_;
    bool isFresh_ = true;
};

class Deleting final : public QUndoCommand {
public:
    Deleting(Workspace& workspace, bool& isRedeleting, const std::string& name)
        : QUndoCommand(UndoHistory::tr("deleting “%1”").arg(QString::fromStdString(name).simplified())),
          workspace_(workspace),
          isRedeleting_(isRedeleting) {}

    void undo() override { deleteAgain_ = workspace_.undoDeletion(); }
    void redo() override {
        const QScopedValueRollback meanwhile(isRedeleting_, true);
        if (deleteAgain_) deleteAgain_();
    }

private:
    Workspace& workspace_;
    bool& isRedeleting_;
    std::function<void()> deleteAgain_;
};

class Marking final : public QUndoCommand {
public:
    Marking(Workspace& workspace, Measuring before, const QString& what)
        : QUndoCommand(what),
          workspace_(workspace),
          before_(std::move(before)),
          after_(workspace.study().measuring) {}

    void undo() override { workspace_.setMeasuring(before_); }
    void redo() override {
        if (workspace_.study().measuring != after_) workspace_.setMeasuring(after_);
    }

private:
    Workspace& workspace_;
    Measuring before_;
    Measuring after_;
};

}  // namespace

UndoHistory::UndoHistory(Workspace& workspace, RunController& runs) : workspace_(workspace), runs_(runs) {
    connect(&runs, &RunController::takingOver, this, &UndoHistory::noteChange);
    connect(&workspace, &Workspace::replaced, this, &QUndoStack::clear);
    connect(&workspace, &Workspace::marked, this,
            [this](const Measuring& before, const QString& what) { push(new Marking(workspace_, before, what)); });
    connect(&workspace, &Workspace::deleted, this, [this](const std::string& name) {
        if (!isRedeleting_) push(new Deleting(workspace_, isRedeleting_, name));
    });
}

void UndoHistory::noteChange(const RunOrder& order) {
    const Run* before = workspace_.run();
    if (!order.isNewChange || !order.select || !order.isWork || before == nullptr ||
        before->setup.request == order.request)
        return;
    push(new Change(workspace_, runs_, {before->setup.request, before->setup.data, before->setup.stamps}, order));
}

}  // namespace ipmscope
