#pragma once

#include <QImage>
#include <QLineF>

#include "core/study/measure/region.hpp"
#include "core/study/runs/replay.hpp"
#include "ui/plots/plot_model.hpp"
#include "ui/style/colour_map.hpp"

namespace ipmscope {

/// For a picture that is compared with another run's.
struct TileCaption {
    /// These stand once above each column of pictures. The state, such as "finished", may be empty.
    QString run;
    QString runInPrint;
    QString state;
    QString work;
    /// In place of the title.
    QString subject;
    /// Across a picture that would look like a fault without it.
    QString across{};
};

/// One picture with its title and colour bar.
struct ImageTile {
    Field field;
    QString title;
    Range range;
    ColourMap map = ColourMap::Grey;
    /// For an overlay: the second material, drawn in orange over the first in blue.
    std::optional<Field> overlaid{};
    Range overlaidRange{};
    std::vector<Culprit> marks{};
    /// Lines over it, and bands that are struck out, in shares of its sides.
    std::vector<QLineF> guides{};
    std::vector<QRectF> struck{};
    /// Height over width, unless it is a sinogram.
    double aspect = 1;
    std::optional<TileCaption> caption{};
    QImage image{};
    /// The pixels that a threshold has picked, which are tinted.
    std::vector<std::uint32_t> picked{};
    /// Of a volume's cross-section, whose rows are slices: the first one's number, their spacing, and what its
    /// columns are.
    struct Section {
        std::size_t firstSlice = 0;
        double spacing = 0;
        QString columns;
        Region::Plane plane = Region::Plane::AtRow;
    };
    std::optional<Section> section{};

    /// A pixel's width and height, or 1 where those are not lengths.
    QSizeF pixelSize() const;
    /// Pictures of one quantity share their levels and their threshold.
    QString quantity() const;

    /// Sinograms zoom with one another, and apart from images.
    bool isSinogram() const { return field.layer.starts_with(layers::sinogram); }
    void colourIn();
};

/// Draws a tile into a cell of a widget.
class TilePainter {
public:
    /// `view` is the part of the image that shows, as shares of its sides.
    TilePainter(const ImageTile& tile, QRectF cell, QRectF view, const QWidget& widget);

    /// The size of the picture that a cell has room for.
    static QSizeF pictureSize(QSizeF cell, bool square, double em, double aspect = 1);

    QRectF picture() const { return picture_; }
    QPointF placeAt(QPointF pixel) const;
    QPointF pixelOf(QPointF place) const;

    /// With a `pointer`, the value there takes the place of the scales.
    void paint(QPainter& painter, const QString& lengthUnit, std::optional<QPointF> pointer) const;
    /// The caption's run and work, which take this many lines above the cell.
    void paintColumnHead(QPainter& painter) const;
    static constexpr double columnHeadRoom = 1.9;
    /// Such as "row 6, column 10: 0.63".
    QString readingAt(QPointF place) const;

private:
    void paintScales(QPainter& painter, const QString& lengthUnit) const;
    void paintColourBar(QPainter& painter) const;
    void paintScaleBar(QPainter& painter, const QString& unit) const;
    void paintGuides(QPainter& painter) const;
    void paintMarks(QPainter& painter) const;

    const ImageTile& tile_;
    QRectF view_;
    Theme theme_;
    QFont font_;
    QRectF picture_;
};

}  // namespace ipmscope
