#pragma once

#include <QPointF>
#include <QString>

#include "core/study/measure/region.hpp"

class QPainter;

namespace ipmscope {

class TilePainter;

/// Draws, moves and reshapes the regions of one plane. Places are shares of the picture's sides, and a `reach` is
/// how far a pointer may miss a corner along each.
class RegionEditor {
public:
    void setPlane(Region::Plane plane) { plane_ = plane; }
    Region::Plane plane() const { return plane_; }
    /// Those of all planes.
    void setRegions(std::vector<Region> regions);
    const std::vector<Region>& regions() const { return regions_; }
    /// Of the next region.
    void setShape(Region::Shape shape);

    const Region* selected() const { return selected_ ? &regions_[*selected_] : nullptr; }
    std::optional<std::size_t> selectedIndex() const { return selected_; }
    void select(std::optional<std::size_t> index) { selected_ = index; }

    enum class Grip { None, Body, Corner };
    Grip gripAt(QPointF place, QPointF reach) const;
    /// With `drawsAnew`, it begins a region even inside another.
    void press(QPointF place, QPointF reach, bool drawsAnew);
    void moveTo(QPointF place);
    bool isDrawingBox() const { return gesture_ == Gesture::Box; }
    bool isDrawing() const { return isDrawingBox() || gesture_ == Gesture::Outline; }
    /// Returns false if there was no gesture to give up.
    bool cancel();

    /// Each of these returns the name of the edit that it has completed, for Undo; empty if there is none.
    QString release(bool hasMoved);
    QString closeOutline();
    QString shiftSelected(QPointF shift);
    QString renameSelected(const QString& name);
    QString removeSelected();
    /// Adds a ring that lies around the selected region, with a gap between them.
    QString surroundSelected();

    void paint(QPainter& painter, const TilePainter& tile, Region::Plane plane, bool showsCorners) const;

private:
    enum class Gesture { None, Box, Outline, Move, Reshape };

    std::optional<std::size_t> cornerAt(QPointF place, QPointF reach) const;
    std::optional<std::size_t> regionAt(QPointF place) const;
    /// `stem`, or if that is taken or `isNumbered`, with the least number that is free.
    std::string freeName(const QString& stem, bool isNumbered) const;
    QString add(Region region);

    Region::Plane plane_ = Region::Plane::Slice;
    Region::Shape shape_ = Region::Shape::Ellipse;
    std::vector<Region> regions_;
    std::optional<std::size_t> selected_;
    Gesture gesture_ = Gesture::None;
    /// The region that is being drawn, or the one that is being changed as it was before.
    Region draft_;
    QPointF pressedAt_;
    std::size_t corner_ = 0;
    bool closes_ = false;
};

}  // namespace ipmscope
