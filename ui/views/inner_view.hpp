#pragma once

#include <QDeadlineTimer>

#include "ui/views/formula_bar.hpp"
#include "ui/views/plot_view.hpp"

class QCheckBox;
class QLabel;

namespace ipmscope {

/// The selected solve, iteration by iteration, with why it stopped. ε and itstart can be dragged on it.
class InnerView final : public PlotView {
    Q_OBJECT

public:
    explicit InnerView(Workbench& workbench);

    void setLooksPastStop(bool on);
    void setMarksOtherRules(bool on);
    bool marksOtherRules() const;

protected:
    void refresh() override;

private:
    bool waitsForReplay(bool isMissing);
    void drag(const QString& handle, double value, bool released);
    void previewWith(const Options& change);

    FormulaBar* formula_;
    QLabel* heading_;
    QLabel* reason_;
    QCheckBox* otherRules_;
    bool looksPastStop_ = true;
    std::optional<QDeadlineTimer> patience_;
    /// The settings under the user's hand, until the run with them takes over.
    std::optional<SolverSettings> preview_;
};

}  // namespace ipmscope
