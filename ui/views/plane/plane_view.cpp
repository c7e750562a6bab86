#include "ui/views/plane/plane_view.hpp"

#include <QKeyEvent>
#include <QPainter>
#include <cmath>

#include "core/problems/explicit/model_edits.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

std::optional<PlanePoint> pointIn(const SharedFields& frame) {
    if (!frame || frame->empty() || frame->front().values.size() != 2) return std::nullopt;
    return PlanePoint{frame->front().values[0], frame->front().values[1]};
}

std::string editsOf(const Setup& setup) {
    return setup.inForce.has("edit") ? setup.inForce.text("edit") : "";
}

QString captionOf(const Run& run) {
    if (run.endedAs(Status::PrimalInfeasible))
        return PlaneView::tr("Infeasible: no point meets all the constraints.");
    if (run.endedAs(Status::DualInfeasible))
        return PlaneView::tr("Unbounded: the region lets the objective improve for ever.");
    return {};
}

Drawing planeDrawing(PlaneScene scene) {
    scene.active.reset();
    return {{820, 560},
            [scene](QPainter& painter, QSize size) {
                QWidget sheet;
                dressForPrint(sheet, size);
                PlanePainter(scene, sheet).paint(painter);
            },
            [](int width) { return width < 460 ? width + 50 : width * 560 / 820; }};
}

}  // namespace

PlaneView::PlaneView(Workbench& workbench) : View(workbench) {
    named(this, "plane",
          tr("The feasible region and the central path; Space chooses a constraint or the objective, and the arrow "
             "keys move it"));
    setFocusPolicy(Qt::StrongFocus);
    setMouseTracking(true);
}

bool PlaneView::canShow(const Run* run) {
    return run != nullptr && run->setup.description.hasTwoVariables() && run->setup.can().editModel;
}

void PlaneView::frame(const Plane& plane, const Run& run, const std::vector<PlanePoint>& iterates) {
    // Until the run is optimal, only its start says anything about where to look.
    const bool whole = run.isOptimal();
    box_ = plane.overview(whole || iterates.empty() ? iterates : std::vector{iterates.front()});
    arrowFoot_ = {std::lerp(box_.least[0], box_.most[0], 0.3), std::lerp(box_.least[1], box_.most[1], 0.62)};
    // The arrow stands at right angles to the level lines as they are drawn.
    const double stretch = stretchOf(box_);
    const PlanePoint g = plane.gradient(arrowFoot_);
    const double slope = std::hypot(g[0], stretch * g[1]);
    const double length = 0.16 * std::min(box_.most[0] - box_.least[0], (box_.most[1] - box_.least[1]) / stretch);
    const double scale = length / (slope > 0 ? slope : 1);
    arrowScale_ = {scale, scale * stretch * stretch};
    framedData_ = run.summary ? run.setup.data : nullptr;
}

/// Only once a drag is over, and once for each, so that the user's own zoom stays.
bool PlaneView::hasLostOptimum(const Run& run, const std::vector<PlanePoint>& iterates) {
    if (heldAt_ || !scene_ || !run.isOptimal() || iterates.empty()) return false;
    const std::string edits = editsOf(run.setup);
    return std::exchange(framedEdits_, edits) != edits && !PlanePainter(*scene_, *this).shows(iterates.back());
}

void PlaneView::refresh() {
    update();
    const Run* run = workspace().run();
    if (!canShow(run)) return scene_.reset();
    // The next run is a moment away; drawing the last would make the dragged line jump back.
    if (scene_ && heldAt_ && workbench().runs.isSettingUp()) return;
    std::vector<PlanePoint> iterates;
    for (const auto& [outer, fields] : run->frames) {
        if (const auto point = pointIn(fields)) iterates.push_back(*point);
    }
    Plane plane(editedModel(*run->setup.data, run->setup.inForce));
    if (framedData_ != run->setup.data) {
        frame(plane, *run, iterates);
        active_.reset();
    } else if (hasLostOptimum(*run, iterates)) {
        frame(plane, *run, iterates);
    }
    const std::vector<std::string>& names = run->setup.description.variableNames;
    scene_ = {.plane = std::move(plane),
              .axisNames = {names[0], names[1]},
              .box = box_,
              .iterates = std::move(iterates),
              .arrowFoot = arrowFoot_,
              .arrowScale = arrowScale_,
              .active = active_,
              .caption = captionOf(*run),
              .isInfeasible = run->endedAs(Status::PrimalInfeasible)};
    if (!heldAt_ || !active_) addSelectedSolve();
}

void PlaneView::addSelectedSolve() {
    const Replay* replay = workbench().replays.ofSelectedSolve();
    if (replay == nullptr) return;
    scene_->start = pointIn(workbench().replays.frame(replay->id.outer - 1));
    const SolveTrace& solve = *workspace().solve();
    const auto made = static_cast<std::size_t>(solve.iterations());
    scene_->trials = replay->trialPoints;
    // The replay runs ahead of a run that is paused or slowed down.
    if (!solve.end || !workspace().run()->summary) scene_->trials.resize(std::min(made, scene_->trials.size()));
    scene_->stop = solve.end ? made : 0;
    scene_->exact = replay->exactPoint;
}

void PlaneView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), palette().base());
    const Theme theme(*this);
    if (scene_) PlanePainter(*scene_, *this).paint(painter);
    if (scene_ && PlanePainter(*scene_, *this).isNarrow()) return;
    painter.setPen(theme.colour(Ink::Muted));
    const QRectF beside(width() - 9 * theme.em(), 8.5 * theme.em(), 8.6 * theme.em(), height());
    painter.drawText(
        scene_ ? beside : QRectF(rect()), Qt::TextWordWrap | (scene_ ? Qt::AlignTop : Qt::AlignCenter),
        scene_ ? tr("Drag a constraint, or the tip of the green arrow; the run list keeps the original.") +
                     (scene_->stop == 0 ? "" : tr(" The orange ring marks where the solve stopped."))
               : tr("This view needs an LP or QP in two variables. Ctrl+N begins one, and there are some under "
                    "File, Examples."));
}

std::optional<Drawing> PlaneView::drawing() const {
    return scene_ ? std::optional(planeDrawing(*scene_)) : std::nullopt;
}

Animation PlaneView::animation() const {
    if (!scene_ || scene_->iterates.empty()) return {};
    const std::size_t trials = scene_->trials.size();
    const std::size_t steps = scene_->iterates.size() + trials;
    const auto start = std::ranges::find(scene_->iterates, scene_->start.value_or(scene_->iterates.front()));
    const auto before = static_cast<std::size_t>(start - scene_->iterates.begin()) + 1;
    const std::size_t frames = std::min<std::size_t>(steps, Animation::mostFrames);
    return {static_cast<int>(frames), [=, whole = *scene_](int frame) {
                const std::size_t done = static_cast<std::size_t>(frame + 1) * steps / frames;
                PlaneScene scene = whole;
                scene.trials.resize(std::min(trials, done - std::min(done, before)));
                scene.iterates.resize(done - scene.trials.size());
                if (done < before) scene.start.reset();
                return planeDrawing(std::move(scene));
            }};
}

std::optional<std::size_t> PlaneView::handleAt(QPointF pixel) const {
    const PlanePainter view(*scene_, *this);
    const std::vector<HalfPlane>& halves = scene_->plane.halfPlanes();
    if (QLineF(view.pixelOf(scene_->arrowTip()), pixel).length() < 12) return halves.size();
    const auto nearest =
        std::ranges::min_element(halves, {}, [&](const HalfPlane& half) { return view.distanceTo(half, pixel); });
    if (nearest == halves.end() || view.distanceTo(*nearest, pixel) > 5) return std::nullopt;
    return static_cast<std::size_t>(nearest - halves.begin());
}

void PlaneView::moveActiveTo(QPointF pixel) {
    if (!canShow(workspace().run())) return;
    const Setup& setup = workspace().run()->setup;
    const PlanePoint to = PlanePainter(*scene_, *this).pointAt(pixel);
    std::string edits = editsOf(setup);
    if (*active_ < scene_->plane.halfPlanes().size()) {
        const HalfPlane& half = scene_->plane.halfPlanes()[*active_];
        for (const std::string& entry : half.entries)
            edits = withEdit(edits, entry, half.sign * dot(half.normal, to));
    } else {
        const PlanePoint c = scene_->plane.costFor(
            {(arrowFoot_[0] - to[0]) / arrowScale_[0], (arrowFoot_[1] - to[1]) / arrowScale_[1]}, arrowFoot_);
        edits = withEdit(withEdit(edits, "c1", c[0]), "c2", c[1]);
    }
    RunOrder order{.request = setup.request.with({{"edit", edits}}),
                   .data = setup.data,
                   .isPaced = false,
                   .gesture = gesture_};
    // The file's own run stays; each edited one makes way for the next.
    if (setup.inForce.has("edit")) order.replaces = workspace().selected()->id;
    scene_->plane = Plane(editedModel(*setup.data, order.request.options));
    workbench().runs.start(std::move(order));
    update();
}

void PlaneView::mousePressEvent(QMouseEvent* event) {
    if (!scene_ || event->button() != Qt::LeftButton) return;
    scene_->active = active_ = handleAt(event->position());
    heldAt_ = event->position();
    gesture_ = workbench().runs.newGesture();
}

void PlaneView::mouseMoveEvent(QMouseEvent* event) {
    if (!scene_) return;
    if (heldAt_ && active_) return moveActiveTo(event->position());
    if (heldAt_) {
        const PlanePainter view(*scene_, *this);
        PlanePoint shift = view.pointAt(*std::exchange(heldAt_, event->position()));
        addScaled(-1, view.pointAt(event->position()), shift);
        for (PlanePoint* corner : {&box_.least, &box_.most}) addScaled(1, shift, *corner);
        scene_->box = box_;
    } else {
        scene_->active = active_ = handleAt(event->position());
        setCursor(active_ ? Qt::SizeAllCursor : Qt::ArrowCursor);
    }
    update();
}

void PlaneView::mouseReleaseEvent(QMouseEvent* /*event*/) {
    heldAt_.reset();
    scheduleRefresh();
}

void PlaneView::zoom(double factor, PlanePoint about) {
    const double span = (box_.most[0] - box_.least[0]) / factor;
    if (span < 1e-5 * maxAbs(about) || span < 1e-9 || span > 1e12) return;
    for (PlanePoint* corner : {&box_.least, &box_.most}) combine(1 - 1 / factor, about, 1 / factor, *corner);
    scene_->box = box_;
    update();
}

void PlaneView::wheelEvent(QWheelEvent* event) {
    if (scene_)
        zoom(std::exp2(event->angleDelta().y() / 360.0), PlanePainter(*scene_, *this).pointAt(event->position()));
}

void PlaneView::keyPressEvent(QKeyEvent* event) {
    if (!scene_) return View::keyPressEvent(event);
    const std::vector<HalfPlane>& halves = scene_->plane.halfPlanes();
    const PlanePoint focus = scene_->start.value_or(arrowFoot_);
    if (const QPoint step = arrowStep(*event); !step.isNull() && active_) {
        if (!event->isAutoRepeat()) gesture_ = workbench().runs.newGesture();
        PlanePoint from = scene_->arrowTip();
        if (*active_ < halves.size())
            addScaled(halves[*active_].slack(from) / dot(halves[*active_].normal, halves[*active_].normal),
                      halves[*active_].normal, from);
        return moveActiveTo(PlanePainter(*scene_, *this).pixelOf(from) + 6 * step);
    }
    switch (event->key()) {
    case Qt::Key_Space:
        scene_->active = active_ = active_ ? (*active_ + 1) % (halves.size() + 1) : halves.size();
        return update();
    case Qt::Key_Plus:
    case Qt::Key_Equal: return zoom(1.5, focus);
    case Qt::Key_Minus: return zoom(1 / 1.5, focus);
    case Qt::Key_Escape: framedData_.reset(); return scheduleRefresh();
    default: View::keyPressEvent(event);
    }
}

}  // namespace ipmscope
