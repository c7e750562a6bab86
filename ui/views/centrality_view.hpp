#pragma once

#include "ui/views/plot_view.hpp"

class QLabel;

namespace ipmscope {

/// How the products x·s/μ are spread in the selected outer iteration: at its start, and after each of its solves.
class CentralityView final : public PlotView {
    Q_OBJECT

public:
    explicit CentralityView(Workbench& workbench);

protected:
    void refresh() override;

private:
    QLabel* caption_;
};

}  // namespace ipmscope
