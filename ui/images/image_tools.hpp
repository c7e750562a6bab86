#pragma once

#include "ui/images/image_canvas.hpp"

class QComboBox;
class QLabel;
class QLineEdit;

namespace ipmscope {

class PlotStack;

/// What is read off the pictures and set on them: a line profile, a region's mean and
/// deviation, and the levels with their histogram.
class ImageTools final : public QWidget {
    Q_OBJECT

public:
    explicit ImageTools(ImageCanvas& canvas);

    QComboBox* toolChooser() const { return tool_; }
    /// Whether a tool is chosen that has something to show here.
    bool isInUse() const;
    ColourMap colourMap() const;
    /// Puts the levels that the user has set in place of the automatic ones.
    void applyLevels(std::vector<ImageTile>& tiles) const;
    void forgetLevels() { levels_.clear(); }
    void refresh();

signals:
    void appearanceChanged();

protected:
    void resizeEvent(QResizeEvent* /*event*/) override { refresh(); }

private:
    void setLevel(bool upper, double value);
    void say(const QString& text);
    void showHistogram();
    void showProfile();
    QString regionText() const;

    ImageCanvas& canvas_;
    QComboBox* tool_;
    QLabel* readout_;
    PlotStack* plot_;
    QWidget* levelControls_;
    QLineEdit* least_;
    QLineEdit* most_;
    QComboBox* map_;
    std::map<QString, Range> levels_;
};

}  // namespace ipmscope
