#pragma once

#include "ui/images/image_canvas.hpp"
#include "ui/plots/plot_stack.hpp"
#include "ui/views/view.hpp"

class QComboBox;
class QLabel;

namespace ipmscope {

/// Helps to choose the weight of a penalty: a strip of images, and the curve from which `auto` chose.
class WeightsView final : public View {
    Q_OBJECT

public:
    explicit WeightsView(Workbench& workbench);

    std::optional<Drawing> drawing() const override;

protected:
    void refresh() override;

private:
    void runWith(const std::string& option, const Value& value);
    void showStrip(const OtherImages::Strip* strip);
    QString statusText() const;

    QAction* startStrip_;
    QAction* cancel_;
    QAction* choose_;
    QAction* useTv_;
    QComboBox* material_;
    ImageCanvas* canvas_;
    PlotStack* curve_;
    QLabel* status_;
    /// Of the tiles.
    Vector weights_;
};

}  // namespace ipmscope
