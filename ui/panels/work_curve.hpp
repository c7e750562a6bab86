#pragma once

#include <QWidget>

#include "ui/control/work_curves.hpp"
#include "ui/plots/plot_model.hpp"

class QLabel;
class QSlider;
class QToolButton;

namespace ipmscope {

class PlotStack;

/// The whole run's work against one option, drawn above that option's slider. A click or a drag moves the slider.
class WorkCurve final : public QWidget {
    Q_OBJECT

public:
    WorkCurve(WorkCurves& curves, const Parameter& parameter, QSlider& slider);

protected:
    void showEvent(QShowEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    bool eventFilter(QObject* watched, QEvent* event) override;
    void changeEvent(QEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    using Point = WorkCurves::Point;

    void refresh();
    PlotModel modelOf(const std::vector<Point>& points) const;
    QString readout(const std::vector<Point>& points) const;
    void offerToDraw(const std::vector<Point>& points);
    /// In the slider's positions, between which it interpolates.
    double positionOf(double value) const;
    int positionAt(double pixel) const;
    /// From each side to the middle of the slider's handle at that end.
    int margin() const;

    WorkCurves& curves_;
    const Parameter& parameter_;
    QSlider& slider_;
    std::vector<double> ladder_;
    std::optional<int> pointedAt_;
    QLabel* readout_;
    PlotStack* plot_;
    QToolButton* draw_;
};

}  // namespace ipmscope
