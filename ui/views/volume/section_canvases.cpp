#include "ui/views/volume/section_canvases.hpp"

#include <QGridLayout>

#include "ui/images/image_measures.hpp"
#include "ui/style/typeset.hpp"

namespace ipmscope {
namespace {

std::vector<QLineF> crossAt(QPointF point) {
    return {{0, point.y(), 1, point.y()}, {point.x(), 0, point.x(), 1}};
}

}  // namespace

SectionCanvases::SectionCanvases(const VolumeStack& stack)
    : stack_(stack),
      slice_(new ImageCanvas("volume-slice")),
      atRow_(new ImageCanvas("volume-row")),
      atColumn_(new ImageCanvas("volume-column")) {
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    grid->setSpacing(2);
    grid->addWidget(slice_, 0, 0, 2, 1);
    grid->addWidget(atRow_, 0, 1);
    grid->addWidget(atColumn_, 1, 1);
    grid->setColumnStretch(0, 3);
    grid->setColumnStretch(1, 2);
    connect(slice_, &ImageCanvas::clicked, this, [this](std::size_t, QPointF place) {
        point_ = place;
        emit pointMoved();
    });
    for (ImageCanvas* section : {atRow_, atColumn_}) {
        connect(section, &ImageCanvas::clicked, this, [this, section](std::size_t, QPointF place) {
            (section == atRow_ ? point_.rx() : point_.ry()) = place.x();
            emit sliceChosen(pixelAt(section->tiles().front().field, place).y());
            emit pointMoved();
        });
    }
}

void SectionCanvases::centre() {
    point_ = {0.5, 0.5};
    for (ImageCanvas* canvas : {slice_, atRow_, atColumn_}) canvas->resetView();
}

ImageTile SectionCanvases::sectionTile(Field field, const QString& title, Range range, QPointF point) const {
    const VolumeLayout& layout = stack_.layout();
    const double depth =
        layout.scale.sliceSpacing > 0 && layout.scale.size > 0 ? layout.scale.sliceSpacing / layout.scale.size : 1;
    const double aspect = depth * static_cast<double>(layout.slices) / static_cast<double>(layout.level);
    ImageTile tile{std::move(field), title, range};
    // A few slices would be too thin to see, and thousands too narrow.
    tile.aspect = std::clamp(aspect, 0.25, 1.5);
    if (tile.aspect != aspect) tile.title += tr(", height × %1").arg(tile.aspect / aspect, 0, 'g', 2);
    tile.guides = crossAt(point);
    return tile;
}

void SectionCanvases::display(std::size_t index, std::size_t material, double seenRadius) {
    const Range range = automaticRange(stack_.sample(material), false);
    const QString unit = qString(stack_.layout().scale.unit);
    ImageTile slice{stack_.slice(index, material), tr("Slice %1").arg(stack_.first() + index), range};
    if (!stack_.has(index)) slice.title += tr(", which has no image");
    slice.field.seenRadius = seenRadius / static_cast<double>(stack_.reduction());
    slice.guides = crossAt(point_);
    const QPoint pixel = pixelAt(slice.field, point_);
    slice_->setTiles({std::move(slice)}, unit);

    const auto row = static_cast<std::size_t>(pixel.y());
    const auto column = static_cast<std::size_t>(pixel.x());
    const double depth = (static_cast<double>(index) + 0.5) / static_cast<double>(stack_.layout().slices);
    atRow_->setTiles({sectionTile(stack_.sectionAtRow(row, material), tr("Row %1").arg(row * stack_.reduction()),
                                  range, {point_.x(), depth})},
                     unit);
    atColumn_->setTiles({sectionTile(stack_.sectionAtColumn(column, material),
                                     tr("Column %1").arg(column * stack_.reduction()), range, {point_.y(), depth})},
                        unit);
}

Drawing SectionCanvases::drawing() const {
    ImageCanvas all({});
    all.setTiles({slice_->tiles().front(), atRow_->tiles().front(), atColumn_->tiles().front()},
                 qString(stack_.layout().scale.unit));
    return all.drawing();
}

}  // namespace ipmscope
