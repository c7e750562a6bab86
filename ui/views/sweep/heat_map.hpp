#pragma once

#include <QWidget>

#include "core/study/sweeps/sweep.hpp"
#include "ui/plots/drawing.hpp"

namespace ipmscope {

class Theme;

/// A sweep's cells over two of its options, averaged over their seeds and any other.
class HeatMap final : public QWidget {
    Q_OBJECT

public:
    enum class Measure { InnerIterations, Products, OuterIterations, Seconds, Error };

    struct Tile {
        int runs = 0;
        int done = 0;
        int failed = 0;
        double mean = 0;
        /// The run that a click opens: one that failed, if any did.
        std::size_t cell = 0;
        /// Its column and row, counted from the lower left.
        QPoint at{};
    };

    HeatMap();

    /// The values along x and y, as text; y is empty where only one option varies.
    using Place = std::pair<std::string, std::string>;

    /// `along` names one or two of the sweep's options. `quantity` is what the tiles show, and `subject` of what.
    void setSweep(const Sweep* sweep, const std::vector<std::string>& along, Measure measure,
                  const QString& quantity, const QString& subject);
    const std::map<Place, Tile>& tiles() const { return grid_.tiles; }
    QRectF tileRect(const Place& place) const;
    /// Along x and y, the distance in tiles from one label to the next, at which none overprint.
    QPoint labelSteps() const;
    /// Empty where the tiles are large enough to show their own numbers.
    QRectF scaleRect() const;
    Drawing drawing() const;

signals:
    void opened(std::size_t cell);

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    struct Axis {
        QString title{};
        std::vector<std::string> values{""};

        /// That of the widest label; of very many, a sample is measured.
        double labelWidth(const QFont& font) const;
    };

    struct Grid {
        Axis x{};
        Axis y{};
        std::map<Place, Tile> tiles{};
        /// The least and the greatest mean of the tiles without a failure.
        std::pair<double, double> extremes{infinity, 0};
        Measure measure = Measure::InnerIterations;
        QString quantity{};
        QString subject{};
    };

    double leftMargin() const;
    void paintAxes(QPainter& painter) const;
    /// For the tiles and their colour scale.
    QRectF room() const;
    /// Whether the tiles are too small for whole numbers. Then they touch, and make a picture with a colour scale.
    bool isDense() const;
    /// That of all the tiles.
    QRectF area() const;
    QString numberText(double value) const;
    QRectF rectAt(const QRectF& area, QPoint place) const;
    void paint(QPainter& painter) const;
    void paintTile(QPainter& painter, const Theme& theme, const QRectF& box, const Tile& tile, bool dense) const;
    void paintScale(QPainter& painter, const Theme& theme) const;
    void open();

    Grid grid_;
    QPoint focused_;
};

}  // namespace ipmscope
