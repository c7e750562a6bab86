#include "ui/images/tools/region_editor.hpp"

#include <QPainter>
#include <numbers>

#include "ui/images/tools/region_painter.hpp"

namespace ipmscope {
namespace {

bool isWithinReach(Place corner, QPointF place, QPointF reach) {
    return std::abs(corner.x - place.x()) <= reach.x() && std::abs(corner.y - place.y()) <= reach.y();
}

/// Where it can be reshaped: a polygon's corners, or all four of its box, each opposite the next but one.
std::vector<Place> handlesOf(const Region& region) {
    if (region.shape == Region::Shape::Polygon) return region.corners;
    if (region.labelled) return {};
    const auto [least, most] = region.bounds();
    return {least, {most.x, least.y}, most, {least.x, most.y}};
}

double boxAreaOf(const Region& region) {
    const auto [least, most] = region.bounds();
    return (most.x - least.x) * (most.y - least.y);
}

/// No further than keeps its middle in the picture.
void shiftRegion(Region& region, QPointF shift) {
    const auto [least, most] = region.bounds();
    const auto within = [](double move, double middle) { return std::clamp(middle + move, 0.0, 1.0) - middle; };
    const Place move{within(shift.x(), (least.x + most.x) / 2), within(shift.y(), (least.y + most.y) / 2)};
    for (Place& corner : region.corners) corner = {corner.x + move.x, corner.y + move.y};
}

QString editOf(const char* doing, const Region& region) {
    return QObject::tr("%1 “%2”").arg(QObject::tr(doing), qString(region.name).replace(u'&', "&&"));
}

}  // namespace

void RegionEditor::setRegions(std::vector<Region> regions) {
    if (regions == regions_) return;
    gesture_ = Gesture::None;
    regions_ = std::move(regions);
    if (selected_ && *selected_ < regions_.size() && regions_[*selected_].plane == plane_) return;
    selected_.reset();
    for (std::size_t index = 0; index < regions_.size(); ++index) {
        if (regions_[index].plane == plane_) selected_ = index;
    }
}

void RegionEditor::setShape(Region::Shape shape) {
    cancel();
    shape_ = shape;
}

std::optional<std::size_t> RegionEditor::cornerAt(QPointF place, QPointF reach) const {
    const std::vector<Place> handles = selected_ ? handlesOf(*selected()) : std::vector<Place>();
    for (std::size_t k = 0; k < handles.size(); ++k) {
        if (isWithinReach(handles[k], place, reach)) return k;
    }
    return std::nullopt;
}

std::optional<std::size_t> RegionEditor::regionAt(QPointF place) const {
    std::optional<std::size_t> smallest;
    for (std::size_t index = 0; index < regions_.size(); ++index) {
        const Region& region = regions_[index];
        if (region.plane == plane_ && region.contains({place.x(), place.y()}) &&
            (!smallest || boxAreaOf(region) < boxAreaOf(regions_[*smallest])))
            smallest = index;
    }
    return smallest;
}

RegionEditor::Grip RegionEditor::gripAt(QPointF place, QPointF reach) const {
    if (isDrawing()) return Grip::None;
    if (cornerAt(place, reach)) return Grip::Corner;
    const std::optional<std::size_t> index = regionAt(place);
    return index && !regions_[*index].labelled ? Grip::Body : Grip::None;
}

void RegionEditor::press(QPointF place, QPointF reach, bool drawsAnew) {
    pressedAt_ = place;
    const Place here{place.x(), place.y()};
    if (gesture_ == Gesture::Outline) {
        // The last corner follows the pointer, and stays behind here.
        closes_ = draft_.corners.size() > 3 && isWithinReach(draft_.corners.front(), place, reach);
        draft_.corners.back() = here;
        if (!closes_) draft_.corners.push_back(here);
        return;
    }
    const Grip grip = drawsAnew ? Grip::None : gripAt(place, reach);
    if (grip == Grip::None) {
        gesture_ = shape_ == Region::Shape::Polygon ? Gesture::Outline : Gesture::Box;
        draft_ = {{}, shape_, {here, here}, plane_};
        closes_ = false;
        return;
    }
    if (grip == Grip::Body) selected_ = regionAt(place);
    corner_ = cornerAt(place, reach).value_or(0);
    gesture_ = grip == Grip::Body ? Gesture::Move : Gesture::Reshape;
    draft_ = *selected();
}

void RegionEditor::moveTo(QPointF place) {
    const Place here{place.x(), place.y()};
    if (isDrawing()) draft_.corners.back() = here;
    if (gesture_ != Gesture::Move && gesture_ != Gesture::Reshape) return;
    Region& region = regions_[*selected_] = draft_;
    if (gesture_ == Gesture::Move) return shiftRegion(region, place - pressedAt_);
    if (region.shape == Region::Shape::Polygon) {
        region.corners[corner_] = here;
    } else {
        region.corners = {handlesOf(draft_)[(corner_ + 2) % 4], here};
    }
}

bool RegionEditor::cancel() {
    if (gesture_ == Gesture::Move || gesture_ == Gesture::Reshape) regions_[*selected_] = draft_;
    return std::exchange(gesture_, Gesture::None) != Gesture::None;
}

QString RegionEditor::release(bool hasMoved) {
    if (gesture_ == Gesture::Outline) return closes_ ? closeOutline() : QString();
    if (gesture_ == Gesture::Box && !hasMoved) selected_ = regionAt(pressedAt_);
    if (gesture_ == Gesture::None || !hasMoved) {
        cancel();
        return {};
    }
    const Gesture ended = std::exchange(gesture_, Gesture::None);
    if (ended == Gesture::Box) return boxAreaOf(draft_) > 0 ? add(draft_) : QString();
    return editOf(ended == Gesture::Move ? "moving" : "reshaping", draft_);
}

QString RegionEditor::closeOutline() {
    if (gesture_ != Gesture::Outline || draft_.corners.size() <= 3) return {};
    gesture_ = Gesture::None;
    draft_.corners.pop_back();
    return add(draft_);
}

std::string RegionEditor::freeName(const QString& stem, bool isNumbered) const {
    for (int number = 1;; ++number) {
        std::string name =
            (number == 1 && !isNumbered ? stem : stem + u' ' + QString::number(number)).toStdString();
        if (std::ranges::count(regions_, name, &Region::name) == 0) return name;
    }
}

QString RegionEditor::add(Region region) {
    if (regions_.size() >= mostRegions) return {};
    if (region.name.empty()) region.name = freeName(QObject::tr("Region"), true);
    selected_ = regions_.size();
    return editOf("drawing", regions_.emplace_back(std::move(region)));
}

QString RegionEditor::shiftSelected(QPointF shift) {
    if (!selected_ || selected()->labelled || gesture_ != Gesture::None) return {};
    shiftRegion(regions_[*selected_], shift);
    return editOf("moving", *selected());
}

QString RegionEditor::renameSelected(const QString& name) {
    if (!selected_ || name.simplified().isEmpty() || name.simplified() == qString(selected()->name)) return {};
    QString edit = editOf("renaming", *selected());
    regions_[*selected_].name = freeName(name.simplified(), false);
    return edit;
}

QString RegionEditor::removeSelected() {
    if (cancel() || !selected_) return {};
    QString edit = editOf("deleting", *selected());
    std::vector<Region> others = regions_;
    others.erase(others.begin() + static_cast<std::ptrdiff_t>(*selected_));
    setRegions(std::move(others));
    return edit;
}

QString RegionEditor::surroundSelected() {
    cancel();
    if (!selected_) return {};
    const auto [least, most] = selected()->bounds();
    // The ellipse through a box's corners is √2 times as wide. The gap is for the blur of the object's edge.
    const bool isRound = selected()->shape == Region::Shape::Ellipse || selected()->shape == Region::Shape::Ring;
    const double reach = (isRound ? 1.6 : 1.2 * std::numbers::sqrt2) / Region::hole / 2;
    const auto corner = [&, from = least, to = most](double side) {
        return Place{std::lerp(from.x, to.x, 0.5 + side * reach), std::lerp(from.y, to.y, 0.5 + side * reach)};
    };
    return add(
        {freeName(QObject::tr("Surroundings"), false), Region::Shape::Ring, {corner(-1), corner(1)}, plane_});
}

void RegionEditor::paint(QPainter& painter, const TilePainter& tile, Region::Plane plane, bool showsCorners) const {
    for (const auto paintPart : {paintOutline, paintName}) {
        for (const Region& region : regions_) {
            if (region.plane == plane) paintPart(painter, tile, region, showsCorners && &region == selected());
        }
    }
    if (!showsCorners) return;
    if (isDrawing()) return paintOutline(painter, tile, draft_, true);
    painter.setPen(QPen(Qt::black, 1));
    painter.setBrush(Qt::white);
    for (const Place corner : selected_ ? handlesOf(*selected()) : std::vector<Place>())
        painter.drawRect(QRectF(tile.pixelOf({corner.x, corner.y}) - QPointF(2.5, 2.5), QSizeF(5, 5)));
    painter.setBrush(Qt::NoBrush);
}

}  // namespace ipmscope
