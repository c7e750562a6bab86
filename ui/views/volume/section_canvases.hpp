#pragma once

#include "ui/control/volume_stack.hpp"
#include "ui/images/tools/image_tools.hpp"

namespace ipmscope {

/// A slice of a volume and the two cross-sections through a point of it. A click in any of them moves the point.
class SectionCanvases final : public QWidget {
    Q_OBJECT

public:
    /// The stack must outlive it.
    SectionCanvases(Workspace& workspace, const VolumeStack& stack);

    /// For another volume.
    void beginAt(QPointF point);
    QPointF point() const { return point_; }
    /// `seenRadius` is in the volume's pixels.
    void display(std::size_t index, std::size_t material, double seenRadius);
    Drawing drawing() const;
    /// The tools work on the picture that was last clicked. Their levels and threshold hold for all three.
    QComboBox* toolChooser() const { return tools_->toolChooser(); }

signals:
    void changed();
    void sliceChosen(int index);

private:
    void showSection(ImageCanvas& canvas, Field field, const QString& title, QPointF point);
    const Field* voxels();

    const VolumeStack& stack_;
    ImageCanvas* slice_;
    ImageCanvas* atRow_;
    ImageCanvas* atColumn_;
    ImageTools* tools_;
    /// In shares of a slice's sides.
    QPointF point_{0.5, 0.5};
    std::size_t material_ = 0;
    /// The stack's sample, and the material and the number of missing slices that it is of.
    Field voxels_;
    std::optional<std::pair<std::size_t, std::size_t>> sampled_;
};

}  // namespace ipmscope
