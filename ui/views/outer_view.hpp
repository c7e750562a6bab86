#pragma once

#include "ui/views/plot_view.hpp"

namespace ipmscope {

/// The selected run, outer iteration by outer iteration.
class OuterView final : public PlotView {
    Q_OBJECT

public:
    explicit OuterView(Workbench& workbench);

protected:
    void refresh() override;
};

}  // namespace ipmscope
