#pragma once

#include "ui/views/plot_view.hpp"
#include "ui/views/totals_table.hpp"

class QComboBox;
class QLabel;

namespace ipmscope {

/// The runs of the selected one's family side by side, with a table of all runs' totals. Hidden runs are in
/// neither.
class CompareView final : public PlotView {
    Q_OBJECT

public:
    enum class Mode { PerOuterIteration, AgainstInnerIterations, AgainstTime, Quality };

    CompareView(Workbench& workbench, QAction* runBaselines);

    void setMode(Mode mode);
    Mode mode() const;

protected:
    void refresh() override;
    void resizeEvent(QResizeEvent* event) override;

private:
    QComboBox* mode_;
    QLabel* tooMany_;
    TotalsTable* totals_;
};

}  // namespace ipmscope
