#pragma once

#include "ui/control/workspace.hpp"
#include "ui/images/image_canvas.hpp"
#include "ui/images/tools/region_tool.hpp"

class QComboBox;
class QLabel;
class QLineEdit;

namespace ipmscope {

class PlotStack;

class ThresholdTool;

/// What is read off the pictures and set on them: a length, a line profile, regions, a threshold, and the levels
/// with their histogram. Of several canvases, it works on the one that the user last turned to.
class ImageTools final : public QWidget {
    Q_OBJECT

public:
    enum class Entry { Pan, Ruler, Profile, Regions, Threshold, Levels };

    ImageTools(Workspace& workspace, std::vector<ImageCanvas*> canvases);

    Entry entry() const;
    void choose(Entry entry);
    QComboBox* toolChooser() const { return tool_; }
    /// Whether a tool is chosen that has something to show here.
    bool isInUse() const;
    ColourMap colourMap() const;
    /// For tiles of this canvas: puts the user's levels in place of the automatic ones, and marks the threshold.
    void applyTo(std::vector<ImageTile>& tiles, const ImageCanvas& canvas);
    void forgetLevels();
    /// The run's references, for the truth among them.
    void setReferences(SharedFields references) { references_ = std::move(references); }
    void setMeasured(std::optional<RegionTool::Measured> measured) { measured_ = std::move(measured); }
    /// For pictures that are parts of a volume: gives its voxels, for the histogram and the threshold.
    void setVolume(std::function<const Field*()> voxels) { voxels_ = std::move(voxels); }
    void refresh();

signals:
    void appearanceChanged();
    void tableWanted();
    void exportWanted(const ipmscope::ToolExport& wanted);

protected:
    void resizeEvent(QResizeEvent* /*event*/) override { refresh(); }

private:
    void setLevel(bool upper, double value);
    void say(const QString& text);
    void showHistogram();
    void showProfile();
    QString lengthText() const;
    QString edgeText() const;
    QString unit() const;
    void connectCanvas(ImageCanvas& canvas);
    void handOutRegions();

    Workspace& workspace_;
    std::vector<ImageCanvas*> canvases_;
    ImageCanvas* canvas_;
    RegionTool* regions_;
    ThresholdTool* threshold_;
    QComboBox* tool_;
    QLabel* readout_;
    PlotStack* plot_;
    QWidget* levelControls_;
    QLineEdit* least_;
    QLineEdit* most_;
    QComboBox* map_;
    std::map<QString, Range> levels_;
    SharedFields references_;
    std::optional<RegionTool::Measured> measured_;
    std::function<const Field*()> voxels_ = [] { return nullptr; };
};

}  // namespace ipmscope
