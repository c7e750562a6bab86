#pragma once

#include "ui/views/plane/plane_scene.hpp"
#include "ui/views/view.hpp"

namespace ipmscope {

/// The geometry of an LP or QP in two variables. Constraints and the objective's arrow can be dragged, and the run
/// follows. The wheel zooms; Space chooses something to move with the arrow keys.
class PlaneView final : public View {
    Q_OBJECT

public:
    explicit PlaneView(Workbench& workbench);

    static bool canShow(const Run* run);
    const std::optional<PlaneScene>& scene() const { return scene_; }
    std::optional<Drawing> drawing() const override;
    /// The outer iterates one by one, and on the way the selected solve's inner ones.
    Animation animation() const override;

protected:
    void refresh() override;
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    void frame(const Plane& plane, const Run& run, const std::vector<PlanePoint>& iterates);
    bool hasLostOptimum(const Run& run, const std::vector<PlanePoint>& iterates);
    void addSelectedSolve();
    std::optional<std::size_t> handleAt(QPointF pixel) const;
    /// Puts the active constraint, or the arrow's tip, through this pixel.
    void moveActiveTo(QPointF pixel);
    void zoom(double factor, PlanePoint about);

    std::optional<PlaneScene> scene_;
    /// The frame stays while the same file is edited.
    std::shared_ptr<const Dataset> framedData_;
    PlaneBox box_;
    PlanePoint arrowFoot_{};
    PlanePoint arrowScale_{1, 1};
    std::string framedEdits_;

    std::optional<std::size_t> active_;
    std::optional<QPointF> heldAt_;
    /// The drag or key press under way, which is undone as one.
    int gesture_ = 0;
};

}  // namespace ipmscope
