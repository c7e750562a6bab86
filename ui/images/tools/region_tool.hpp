#pragma once

#include "core/study/measure/region_table.hpp"
#include "ui/images/image_canvas.hpp"
#include "ui/images/tools/tool_export.hpp"

class QComboBox;
class QLabel;
class QToolButton;

namespace ipmscope {

/// Chooses, names and removes the regions of a canvas, and says what the selected one holds.
class RegionTool final : public QWidget {
    Q_OBJECT

public:
    /// A run's solution with its error bars, and what that still lacks.
    struct Measured {
        RegionTable table;
        std::vector<Field> images;
        QString lack;
    };

    /// Without a view that has the table, it exports one itself.
    explicit RegionTool(bool hasTableView);

    Region::Shape shape() const;
    /// Returns its words. Pictures that are among those `measured` get their error bars.
    QString showFor(ImageCanvas& canvas, const Measuring& measuring, const std::optional<Measured>& measured);

signals:
    void shapeChosen();
    void tableWanted();
    void exportWanted(const ipmscope::ToolExport& wanted);

private:
    /// The regions of the canvas's plane in its pictures, whatever those are.
    RegionTable tableOfPictures() const;
    void listRegions();
    void takeName();

    ImageCanvas* canvas_ = nullptr;
    std::string reference_;
    QComboBox* shape_;
    QComboBox* region_;
    QToolButton* surround_;
    QToolButton* remove_;
    QTimer typing_{this};
    /// The region whose name was taken while the user may still be typing it.
    std::optional<std::size_t> named_;
};

}  // namespace ipmscope
