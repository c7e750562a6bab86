#pragma once

#include <QDialog>

#include "ui/control/workbench.hpp"

class QCheckBox;
class QLabel;
class QLineEdit;
class QPlainTextEdit;

namespace ipmscope {

/// Asks for a set of problems and the settings to compare on it, and starts the bench or Tune.
class BenchDialog final : public QDialog {
    Q_OBJECT

public:
    BenchDialog(QWidget* parent, Workbench& workbench);

private:
    /// The visible runs' own, or else those of the bench on screen.
    void suggest();
    void addProblems(const QStringList& paths);
    void start(bool tunes);

    Workbench& workbench_;
    QPlainTextEdit* problems_;
    QPlainTextEdit* settings_;
    QLineEdit* timeLimit_;
    QCheckBox* baselines_;
    QLabel* error_;
    /// Looks through the folders.
    Worker planner_;
};

}  // namespace ipmscope
