#pragma once

#include <QWidget>

#include "ui/plots/drawing.hpp"
#include "ui/plots/plot_model.hpp"

namespace ipmscope {

class PlotPane;
struct PaneState;

/// Panes one above the other that share the x axis, the margins, a zoom and a cursor.
///
/// The wheel or + and − zoom, a drag pans, and Escape resets. The arrow keys move the cursor and Enter picks. A
/// double click enlarges a pane, and the context menu hides panes and exports.
class PlotStack final : public QWidget {
    Q_OBJECT

public:
    PlotStack(const QString& objectName, const QString& accessibleName);

    void setModel(PlotModel model);
    const PlotModel& model() const { return model_; }
    Range visibleX() const { return zoom_.value_or(model_.xRange); }
    std::optional<double> cursorX() const { return cursor_; }
    /// Null if that pane is not shown.
    const PlotPane* pane(const QString& id) const;

    /// Those that are shown.
    QStringList paneIds() const;
    const std::optional<Range>& zoomRange() const { return zoom_; }

    void setZoom(Range range);
    void resetZoom();
    /// Shows only these panes, or all for an empty list.
    void showOnly(const QStringList& ids);
    void watch(const QStringList& ids);

    /// What is shown now, for print.
    Drawing drawing() const;
    /// The same, with its curves growing from the left.
    Animation animation() const;

signals:
    void cursorMoved(std::optional<double> x);
    /// `value` is absent for a pick by keyboard.
    void picked(double x, std::optional<double> value);
    void dragged(const QString& handle, double value, bool released);
    void zoomedByUser();

protected:
    void resizeEvent(QResizeEvent* event) override;
    void changeEvent(QEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    std::vector<const PaneModel*> shownPanes() const;
    std::vector<PaneState> statesOfPanes() const;
    void arrange();
    PlotPane* addPane();
    void moveCursor(std::optional<double> x);
    void zoom(double factor, double about);
    void toggleEnlarged(const QString& id);
    void becomeFigure(const PlotModel& model, QSize size);
    PlotModel printedModel() const;
    static Drawing drawingOf(const PlotModel& model);

    PlotModel model_;
    std::vector<PlotPane*> panes_;
    std::optional<Range> zoom_;
    std::optional<double> cursor_;
    QStringList hidden_;
    QStringList only_;
    QStringList watched_;
    bool forPrint_ = false;
};

}  // namespace ipmscope
