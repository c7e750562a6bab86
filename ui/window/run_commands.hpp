#pragma once

#include "ui/panels/settings_panel.hpp"

class QMenu;
class QToolBar;

namespace ipmscope {

/// The Run menu and the toolbar.
class RunCommands final : public QObject {
    Q_OBJECT

public:
    RunCommands(QObject* parent, Workbench& workbench, const SettingsPanel& settings);

    void fill(QMenu& menu) const;
    void fill(QToolBar& bar);
    QAction* baselines() const { return baselines_; }

signals:
    void followed();

private:
    void step(StepSize size);
    /// Those of fixtol and vartol that the selected run lacks.
    std::vector<std::string> missingBaselines() const;
    void runBaselines();
    /// Empty if they can.
    QString whyBaselinesCannotBeTuned() const;
    void update();

    Workbench& workbench_;
    const SettingsPanel& settings_;
    QAction* run_;
    QAction* pause_;
    std::array<QAction*, 3> steps_;
    QAction* stop_;
    QAction* baselines_;
    QAction* tunedBaselines_;
    QAction* earlier_;
    QAction* later_;
    QAction* follow_;
};

}  // namespace ipmscope
