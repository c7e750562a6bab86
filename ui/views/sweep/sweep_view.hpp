#pragma once

#include "ui/views/sweep/heat_map.hpp"
#include "ui/views/view.hpp"

class QCheckBox;
class QComboBox;
class QGridLayout;
class QLabel;
class QLineEdit;

namespace ipmscope {

/// Sweeps any options, and tunes the rule's, on the selected run's problem.
class SweepView final : public View {
    Q_OBJECT

public:
    SweepView(Workbench& workbench, QAction* gather);

    std::optional<Drawing> drawing() const override;

signals:
    /// A cell's run, or the tuned one, has been started.
    void runOpened();

protected:
    void refresh() override;

private:
    QAction* addCommand(const char* name, const QString& text, const QString& help,
                        const std::function<void()>& act);
    QGridLayout* makeLists();
    /// Offers what the run takes, with the options of its rule chosen, unless the choice stands as it is.
    void offerOptions(const Run& run);
    void suggestValues(std::size_t axis);
    std::vector<std::string> axesToShow(const Sweep& sweep);
    void startSweep();
    void openRun(const Sweep& sweep, const SweepCell& cell);
    QString statusText() const;
    void listSweeps();

    struct List {
        QComboBox* option;
        QLineEdit* values;
    };

    std::array<List, 2> lists_{};
    /// The options that are on offer, and those of them that are the rule's own.
    std::pair<std::vector<std::string>, std::vector<std::string>> offered_;
    QLineEdit* seeds_;
    QLineEdit* timeLimit_;
    QCheckBox* baselines_;
    QComboBox* measure_;
    QComboBox* kept_;
    /// For a sweep of more than two options.
    QComboBox* shownAxes_;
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
