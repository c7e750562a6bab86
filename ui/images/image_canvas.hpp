#pragma once

#include <QTimer>
#include <QWidget>

#include "ui/images/image_tile.hpp"
#include "ui/images/tools/region_editor.hpp"
#include "ui/plots/drawing.hpp"

namespace ipmscope {

/// Pictures in a grid, which zoom and pan together and share one pointer, one line and the regions.
///
/// The wheel or + and − zoom, and Escape resets. The arrow keys move the pointer, Space starts and ends a line
/// or a region, and Page Down turns to the next picture.
class ImageCanvas final : public QWidget {
    Q_OBJECT

public:
    /// Under ShowRegions the mouse pans, and the regions are only drawn.
    enum class Tool { Pan, Line, Regions, ShowRegions };

    explicit ImageCanvas(const QString& objectName);

    void setTiles(std::vector<ImageTile> tiles, const QString& lengthUnit);
    const std::vector<ImageTile>& tiles() const { return tiles_; }
    /// The one that was last clicked, whose levels can be set; null if there are none.
    const ImageTile* activeTile() const {
        return tiles_.empty() ? nullptr : &tiles_[std::min(active_, tiles_.size() - 1)];
    }
    /// The tiles that the selection applies to.
    std::vector<const ImageTile*> linkedTiles() const;
    /// How wide the pictures would be in a canvas of this size.
    double pictureSideIn(QSize size) const { return sideWith(columnsIn(size), size); }
    /// Whether two runs' pictures of two materials would be wide enough for their captions.
    bool hasRoomForTwoPairs() const;
    TilePainter painterOf(std::size_t index) const;

    void setTool(Tool tool);
    Tool tool() const { return tool_; }
    std::size_t pointedTile() const { return pointed_; }
    std::optional<QPointF> pointer() const { return pointer_; }
    std::optional<QLineF> line() const { return line_; }
    const QString& lengthUnit() const { return lengthUnit_; }
    const RegionEditor& regions() const { return editor_; }
    /// `change` returns the name of the edit that it has completed, if any.
    void editRegions(const std::function<QString(RegionEditor&)>& change);
    void resetView();

    /// As displayed.
    Drawing drawing() const { return drawingOf(tiles_); }
    /// Of other tiles, which must be coloured in, with the zoom and the tool of these.
    Drawing drawingOf(const std::vector<ImageTile>& tiles, const QString& heading = {}) const;

signals:
    void pointerMoved();
    /// The line, the selected region, or which tile is active.
    void selectionChanged();
    /// The user has turned to this canvas.
    void activated();
    void regionsEdited(const QString& what);
    /// With the tool Pan: a click without a drag, or Space.
    void clicked(std::size_t tile, QPointF place);

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void focusInEvent(QFocusEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    /// The height that the heads of the columns take, if the tiles have captions.
    double headRoom() const;
    double sideWith(int columns, QSize size) const;
    int columnsIn(QSize size) const;
    std::optional<std::size_t> tileAt(QPointF pixel) const;
    QRectF& viewOf(std::size_t index) { return views_.at(tiles_[index].isSinogram() ? 1 : 0); }
    void setView(std::size_t index, QRectF view);
    void zoom(std::size_t index, double factor, QPointF about);
    void point(std::size_t index, QPointF place);
    bool pans() const { return isPanning_ || tool_ == Tool::Pan || tool_ == Tool::ShowRegions; }
    bool editsRegions() const { return tool_ == Tool::Regions && !tiles_.empty() && !activeTile()->isSinogram(); }
    /// How far from a corner a press may be, in shares of the picture.
    QPointF reachIn(std::size_t index) const;
    /// Returns whether the key was for the regions.
    bool editByKey(const QKeyEvent& event, QPointF here, QPointF shift);
    void paint(QPainter& painter) const;
    void paintOverlays(QPainter& painter, std::size_t index) const;

    std::vector<ImageTile> tiles_;
    QString lengthUnit_;
    /// For images and for sinograms.
    std::array<QRectF, 2> views_{QRectF(0, 0, 1, 1), QRectF(0, 0, 1, 1)};
    Tool tool_ = Tool::Pan;
    std::size_t active_ = 0;
    std::size_t pointed_ = 0;
    std::optional<QPointF> pointer_;
    std::optional<QLineF> line_;
    RegionEditor editor_;
    /// With the middle button, under any tool.
    bool isPanning_ = false;
    /// Where a drag or a selection by keyboard began.
    std::optional<QPointF> anchor_;
    /// Where the button went down, until it has been dragged from there.
    std::optional<QPointF> pressedAt_;
    /// In a zoomed picture, a click waits to see whether it is half of the double click that resets the zoom.
    QTimer click_;
};

}  // namespace ipmscope
