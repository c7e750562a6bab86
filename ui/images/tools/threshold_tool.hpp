#pragma once

#include "core/study/measure/threshold.hpp"
#include "ui/images/image_canvas.hpp"
#include "ui/images/tools/tool_export.hpp"

class QComboBox;
class QLineEdit;
class QSlider;
class QToolButton;

namespace ipmscope {

/// Picks the pixels above or below a value, in a whole picture or in one region. Each quantity has its own
/// threshold, which is Otsu's until the user sets it.
class ThresholdTool final : public QWidget {
    Q_OBJECT

public:
    ThresholdTool();

    void forget() { chosen_.clear(); }
    /// Sets what each tile has `picked`. `volume` has the values that Otsu's method goes by, if not the tiles' own.
    void pick(std::vector<ImageTile>& tiles, const RegionEditor& regions, const Field* volume);
    /// Returns its words on the canvas's active tile.
    QString showFor(const ImageCanvas& canvas, const std::vector<Field>* truths, const Field* volume);

signals:
    void changed();
    void exportWanted(const ipmscope::ToolExport& wanted);

private:
    /// Null for the whole picture.
    const Region* regionIn(const RegionEditor& regions) const;
    std::vector<std::uint32_t> candidatesOf(const Field& field, const RegionEditor& regions) const;
    bool isBelow() const;
    void choose(std::optional<double> value);
    void exportMask();

    const ImageCanvas* canvas_ = nullptr;
    QComboBox* side_;
    QLineEdit* value_;
    QSlider* slider_;
    QToolButton* otsu_;
    QComboBox* within_;
    /// By quantity: the user's thresholds, and those in force.
    std::map<QString, double> chosen_;
    std::map<QString, double> inForce_;
};

}  // namespace ipmscope
