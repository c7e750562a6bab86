#pragma once

#include <QWidget>

#include "ui/plots/drawing.hpp"
#include "ui/plots/plot_model.hpp"

class QLabel;

namespace ipmscope {

class Bubble;
class PlotPane;

/// Panes one above the other that share the x axis, the margins, a zoom and a cursor.
///
/// The wheel or + and − zoom, a drag pans, and Escape resets. ← and → move the cursor, Enter picks, and ↑ and ↓
/// go through the explanations. A double click enlarges a pane, and the context menu hides panes and exports.
/// Where there is no room for all panes, a line below them offers those that gave way.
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

    /// Those that are chosen, whether or not there is room for them.
    QStringList paneIds() const;
    const std::optional<Range>& zoomRange() const { return zoom_; }

    void setZoom(Range range);
    void resetZoom();
    /// Shows these panes however low they get, or for an empty list all that have room.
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
    void focusInEvent(QFocusEvent* event) override;
    void focusOutEvent(QFocusEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    std::vector<const PaneModel*> chosenPanes() const;
    std::vector<const PaneModel*> panesWithRoom();
    void arrange();
    PlotPane* addPane();
    void moveCursor(std::optional<double> x, const QString& overPane);
    const PaneModel* paneToRead(const PaneModel* own) const;
    void explainNext(int step);
    void endExplaining();
    void zoom(double factor, double about);
    void toggleEnlarged(const QString& id);
    void becomeFigure(const PlotModel& model, QSize size);
    PlotModel printedModel() const;
    static Drawing drawingOf(const PlotModel& model);

    PlotModel model_;
    std::vector<PlotPane*> panes_;
    std::optional<Range> zoom_;
    std::optional<double> cursor_;
    QString paneUnderCursor_;
    /// How far the arrow keys have come through the explanations.
    std::optional<int> explained_;
    Bubble* bubble_;
    QLabel* leftOut_;
    /// The pane that the user last asked to have room, and whether they asked it for all.
    QString wanted_;
    bool wantsAll_ = false;
    QStringList hidden_;
    QStringList only_;
    QStringList watched_;
    bool forPrint_ = false;
};

}  // namespace ipmscope
