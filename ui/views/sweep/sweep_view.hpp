#pragma once

#include "ui/views/sweep/heat_map.hpp"
#include "ui/views/view.hpp"

class QCheckBox;
class QComboBox;
class QHBoxLayout;
class QLabel;
class QLineEdit;

namespace ipmscope {

/// Sweeps and tunes the rule's options on the selected run's problem.
class SweepView final : public View {
    Q_OBJECT

public:
    SweepView(Workbench& bench, QAction* gather);

    std::optional<Drawing> drawing() const override;

signals:
    /// A cell's run, or the tuned one, has been started.
    void runOpened();

protected:
    void refresh() override;

private:
    QAction* addCommand(const char* name, const QString& text, const QString& help,
                        const std::function<void()>& act);
    QHBoxLayout* makeLists();
    void startSweep();
    void openRun(const Request& request);
    QString statusText() const;
    void listSweeps();

    struct List {
        QLabel* label;
        QLineEdit* values;
    };

    /// By the option's name. Those of the selected run's rule are shown.
    std::map<std::string, List> lists_;
    QLineEdit* seeds_;
    QCheckBox* baselines_;
    QComboBox* measure_;
    QComboBox* kept_;
    QLabel* status_;
    QLabel* error_;
    HeatMap* map_;
    QAction* sweep_;
    QAction* tune_;
    QAction* cancel_;
    QAction* resume_;
    QAction* use_;
    QAction* delete_;
    QWidget* keptRow_;
};

}  // namespace ipmscope
