#pragma once

#include "ui/views/plot_view.hpp"
#include "ui/views/text_table.hpp"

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

private:
    void refreshTable();
    void showWarnings(std::vector<std::string> warnings);

    QComboBox* mode_;
    TextTable* table_;
    QLabel* warnings_;
    QLabel* untuned_;
    /// The run that the table last scrolled to.
    std::string rowInView_;
};

}  // namespace ipmscope
