#pragma once

#include "ui/views/plot_view.hpp"

namespace ipmscope {

/// A map of the whole run: a bar for each outer iteration, stacked from its solves' inner iterations and coloured
/// by what held each up longest. A click selects a solve.
class SolveStrip final : public PlotView {
    Q_OBJECT

public:
    explicit SolveStrip(Workbench& workbench);

    QSize sizeHint() const override { return {400, std::max(100, 5 * fontMetrics().height())}; }

protected:
    void refresh() override;

private:
    void pick(double outer, std::optional<double> height);
};

}  // namespace ipmscope
