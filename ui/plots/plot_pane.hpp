#pragma once

#include <QChartView>

#include "ui/plots/pane_painter.hpp"

class QLineSeries;
class QValueAxis;

namespace ipmscope {

/// One pane of a PlotStack, and the only class that knows Qt Charts. The chart draws the lines, on hidden linear
/// axes; PanePainter draws the rest.
class PlotPane final : public QChartView {
    Q_OBJECT

public:
    explicit PlotPane(QWidget* parent);

    /// The models that `state` points to must live until the next call.
    void present(const PaneState& state, QRect place);
    void withdraw();
    void setCursorAt(std::optional<double> x);
    const PanePainter& mapping() const { return *painter_; }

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

    void updateLines();
    void setLine(std::size_t index, const Curve& curve, Range x, double strength);
    std::optional<Grip> gripAt(QPointF position) const;
    void dragGrip(QPointF position, bool released);

    PaneState state_;
    std::optional<PanePainter> painter_;
    QValueAxis* xAxis_;
    QValueAxis* yAxis_;
    std::vector<QLineSeries*> lines_;
    /// A series cannot have gaps, and a jagged curve would need hundreds. So each holds only its first piece.
    std::vector<std::pair<QPen, QPolygonF>> laterPieces_;

    std::optional<QPointF> pressedAt_;
    std::optional<Grip> grip_;
    bool moved_ = false;
};

}  // namespace ipmscope
