#pragma once

#include "ui/views/plot_view.hpp"
#include "ui/views/text_table.hpp"

class QComboBox;

namespace ipmscope {

/// The runs that are not hidden, side by side, with a table of their totals.
class CompareView final : public PlotView {
    Q_OBJECT

public:
    enum class Mode { PerOuterIteration, AgainstInnerIterations, AgainstTime, Quality };

    CompareView(Workbench& bench, QAction* runBaselines);

    void setMode(Mode mode);

protected:
    void refresh() override;

private:
    void refreshTable();

    QComboBox* mode_;
    TextTable* table_;
};

}  // namespace ipmscope
