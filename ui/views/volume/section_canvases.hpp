#pragma once

#include "ui/control/volume_stack.hpp"
#include "ui/images/image_tools.hpp"

namespace ipmscope {

/// A slice of a volume and the two cross-sections through a point of it. A click in any of them moves the point.
class SectionCanvases final : public QWidget {
    Q_OBJECT

public:
    /// The stack must outlive it.
    explicit SectionCanvases(const VolumeStack& stack);

    /// For another volume.
    void centre();
    /// `seenRadius` is in the volume's pixels.
    void display(std::size_t index, std::size_t material, double seenRadius);
    Drawing drawing() const;
    /// The tools work on the slice, and their levels hold for all three pictures.
    QComboBox* toolChooser() const { return tools_->toolChooser(); }

signals:
    void changed();
    void sliceChosen(int index);

private:
    ImageTile sectionTile(Field field, const QString& title, const ImageTile& slice, QPointF point) const;

    const VolumeStack& stack_;
    ImageCanvas* slice_;
    ImageCanvas* atRow_;
    ImageCanvas* atColumn_;
    ImageTools* tools_;
    /// In shares of a slice's sides.
    QPointF point_{0.5, 0.5};
};

}  // namespace ipmscope
