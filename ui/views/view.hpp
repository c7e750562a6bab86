#pragma once

#include <QTimer>
#include <QWidget>

#include "ui/control/workbench.hpp"
#include "ui/plots/drawing.hpp"

namespace ipmscope {

/// A widget that shows part of the workbench. It redraws after any change, but only while it is visible, and not so
/// often that it slows a run down.
class View : public QWidget {
    Q_OBJECT

public:
    explicit View(Workbench& workbench);

    /// What it shows, as a figure; absent if it has none.
    virtual std::optional<Drawing> drawing() const { return std::nullopt; }
    /// How that figure came about; without frames if it has no course.
    virtual Animation animation() const { return {}; }
    /// Whether it has yet to show the latest change.
    bool isStale() const { return stale_ && isVisible(); }

protected:
    virtual void refresh() = 0;
    void scheduleRefresh();
    void showEvent(QShowEvent* event) override;

    Workbench& workbench() const { return workbench_; }
    Workspace& workspace() const { return workbench_.workspace; }

private:
    void refreshInTurn();
    void refreshNow();

    Workbench& workbench_;
    QTimer delay_;
    bool stale_ = true;
    /// How many milliseconds it took.
    int lastRefresh_ = 0;
};

}  // namespace ipmscope
