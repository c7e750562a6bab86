#pragma once

#include <map>

#include "ui/plots/pane_frame.hpp"

class QPainter;

namespace ipmscope {

/// Paints what stands around a pane's series: axes, guides, labels and the cursor. It notes a hint for each.
class PanePainter {
public:
    PanePainter(const PaneFrame& frame, QPainter& painter);

    void paintBehind();
    void paintOver();
    const std::vector<Hint>& hints() const { return hints_; }

private:
    using LabelPlaces = std::map<const Guide*, std::pair<Label, QRectF>>;

    QPen penOf(const Guide& guide) const;
    void paintGrid();
    void paintAxes();
    void paintChosenBars();
    void paintDepartures();
    void paintLevels();
    LabelPlaces placesOfMarkLabels(bool strongOnTop, bool briefly) const;
    LabelPlaces bestPlacesOfMarkLabels() const;
    void paintMarks();
    void paintMarkLabel(const Guide& mark, const Label& label, QRectF place);
    void paintNote();
    void paintCursor();
    QRectF paintTag(const Label& label, QPointF anchor, Qt::Alignment side, Ink ink);

    const PaneFrame& frame_;
    const PaneState& state_;
    const Theme& theme_;
    QRectF area_;
    QPainter& painter_;
    std::vector<Hint> hints_;
};

}  // namespace ipmscope
