#pragma once

#include <QWidget>

#include "core/study/experiments/sweep.hpp"
#include "ui/plots/drawing.hpp"

namespace ipmscope {

/// A sweep's cells over two of its options, averaged over their seeds and any other.
class HeatMap final : public QWidget {
    Q_OBJECT

public:
    enum class Measure { InnerIterations, OuterIterations, Seconds };

    struct Tile {
        int seeds = 0;
        int done = 0;
        int failed = 0;
        double mean = 0;
        /// The run that a click opens: one that failed, if any did.
        std::size_t cell = 0;
    };

    HeatMap();

    void setSweep(const Sweep* sweep, Measure measure, const QString& title);
    /// By the values along x and y; y is 0 where only one option varies.
    const std::map<std::pair<double, double>, Tile>& tiles() const { return grid_.tiles; }
    QRectF tileRect(double x, double y) const;
    Drawing drawing() const;

signals:
    void opened(std::size_t cell);

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    struct Grid {
        SweepAxis x;
        SweepAxis y;
        std::map<std::pair<double, double>, Tile> tiles;
        Measure measure = Measure::InnerIterations;
        QString title;
    };

    QRectF rectAt(QPoint place) const;
    void paint(QPainter& painter) const;
    void paintTile(QPainter& painter, const QRectF& box, const Tile& tile,
                   std::pair<double, double> extremes) const;
    void open();

    Grid grid_;
    QPoint focused_;
};

}  // namespace ipmscope
