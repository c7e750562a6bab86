#pragma once

#include <QChartView>

#include "ui/plots/pane_series.hpp"

namespace ipmscope {

/// One pane of a PlotStack. Its chart draws the data, and PanePainter what stands around them.
class PlotPane final : public QChartView {
    Q_OBJECT

public:
    explicit PlotPane(QWidget* parent);

    /// The models that `state` points to must live until the next call.
    void present(const PaneState& state);
    void withdraw();
    void setCursorAt(std::optional<double> x, const PaneModel* readPane);
    const PaneFrame& mapping() const { return *frame_; }
    /// All that explains itself, from the top down.
    std::vector<Hint> hints() const;
    void setRing(std::optional<QRectF> around);

signals:
    void hovered(std::optional<double> x);
    void clicked(double x, double value);
    void zoomed(double factor, double about);
    void panned(double shift);
    void dragged(const QString& handle, double value, bool released);
    void doubleClicked();

protected:
    void drawBackground(QPainter* painter, const QRectF& exposed) override;
    void drawForeground(QPainter* painter, const QRectF& exposed) override;
    void resizeEvent(QResizeEvent* event) override;
    bool viewportEvent(QEvent* event) override;
    // None of these reaches QChartView, which can crash on a press outside its viewport (QTBUG-118669).
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;

private:
    struct Grip {
        QString handle;
        Qt::Orientation moves;
    };

    std::optional<Grip> gripAt(QPointF position) const;
    void dragGrip(QPointF position, bool released);

    std::optional<PaneFrame> frame_;
    PaneSeries series_;
    std::optional<QRectF> ring_;

    std::optional<QPointF> pressedAt_;
    std::optional<Grip> grip_;
    bool moved_ = false;
};

}  // namespace ipmscope
