#pragma once

#include "ui/plots/plot_stack.hpp"
#include "ui/views/view.hpp"

namespace ipmscope {

/// A view whose figure is a stack of plots.
class PlotView : public View {
public:
    PlotView(Workbench& workbench, const QString& objectName, const QString& accessibleName)
        : View(workbench), plot_(new PlotStack(objectName, accessibleName)) {
        setBackgroundRole(QPalette::Base);
        setAutoFillBackground(true);
    }

    PlotStack& plot() const { return *plot_; }
    std::optional<Drawing> drawing() const override {
        return plot_->model().panes.empty() ? std::nullopt : std::optional(plot_->drawing());
    }

    Animation animation() const override { return plot_->animation(); }

private:
    PlotStack* plot_;
};

}  // namespace ipmscope
