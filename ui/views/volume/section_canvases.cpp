#include "ui/views/volume/section_canvases.hpp"

#include <QBoxLayout>
#include <QComboBox>

#include "ui/images/tools/image_measures.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

std::vector<QLineF> crossAt(QPointF point) {
    return {{0, point.y(), 1, point.y()}, {point.x(), 0, point.x(), 1}};
}

}  // namespace

SectionCanvases::SectionCanvases(Workspace& workspace, const VolumeStack& stack)
    : stack_(stack),
      slice_(new ImageCanvas("volume-slice")),
      atRow_(new ImageCanvas("volume-row")),
      atColumn_(new ImageCanvas("volume-column")),
      tools_(new ImageTools(workspace, {slice_, atRow_, atColumn_})) {
    for (const auto& [canvas, plane] :
         {std::pair(atRow_, Region::Plane::AtRow), {atColumn_, Region::Plane::AtColumn}}) {
        canvas->editRegions([own = plane](RegionEditor& editor) {
            editor.setPlane(own);
            return QString();
        });
    }
    tools_->setVolume([this] { return voxels(); });
    for (QObject* part : tools_->findChildren<QObject*>() + QObjectList{toolChooser()}) {
        if (!part->objectName().isEmpty()) part->setObjectName("volume-" + part->objectName());
    }
    connect(tools_, &ImageTools::appearanceChanged, this, &SectionCanvases::changed);
    // The tools stand under the cross-sections, so that none resizes the slice.
    auto* side = new QWidget;
    side->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    QVBoxLayout* sections = column(side, 0, 2);
    sections->addWidget(atRow_, 1);
    sections->addWidget(atColumn_, 1);
    sections->addWidget(tools_);
    QHBoxLayout* layout = row({slice_, side});
    layout->setStretch(0, 3);
    layout->setStretch(1, 2);
    setLayout(layout);
    connect(slice_, &ImageCanvas::clicked, this, [this](std::size_t, QPointF place) {
        point_ = place;
        emit changed();
    });
    for (ImageCanvas* section : {atRow_, atColumn_}) {
        connect(section, &ImageCanvas::clicked, this, [this, section](std::size_t, QPointF place) {
            (section == atRow_ ? point_.rx() : point_.ry()) = place.x();
            emit sliceChosen(pixelAt(section->tiles().front().field, place).y());
            emit changed();
        });
    }
}

void SectionCanvases::beginAt(QPointF point) {
    point_ = point;
    sampled_.reset();
    tools_->forgetLevels();
    for (ImageCanvas* canvas : {slice_, atRow_, atColumn_}) canvas->resetView();
}

const Field* SectionCanvases::voxels() {
    if (stack_.layout().slices == 0) return nullptr;
    const std::pair now(material_, stack_.missing());
    if (std::exchange(sampled_, now) != now)
        voxels_ = stack_.sample(std::min(material_, stack_.layout().materials - 1));
    return &voxels_;
}

void SectionCanvases::showSection(ImageCanvas& canvas, Field field, const QString& title, QPointF point) {
    const ImageTile& slice = slice_->tiles().front();
    field.channel = slice.field.channel;
    const VolumeLayout& layout = stack_.layout();
    const double depth =
        layout.scale.sliceSpacing > 0 && layout.scale.size > 0 ? layout.scale.sliceSpacing / layout.scale.size : 1;
    const double aspect = depth * static_cast<double>(layout.slices) / static_cast<double>(layout.level);
    ImageTile tile{std::move(field), title, slice.range, slice.map};
    // A few slices would be too thin to see, and thousands too narrow.
    tile.aspect = std::clamp(aspect, 0.25, 1.5);
    if (tile.aspect != aspect) tile.title += tr(", height ×%1").arg(tile.aspect / aspect, 0, 'g', 2);
    tile.guides = crossAt(point);
    tile.section = {stack_.first(), depth * tile.pixelSize().width() / static_cast<double>(stack_.reduction()),
                    &canvas == atRow_ ? tr("column") : tr("row"), canvas.regions().plane()};
    const double step = 1 / static_cast<double>(layout.slices);
    for (std::size_t first = 0, end = 0; first < layout.slices; first = end + 1) {
        for (end = first; end < layout.slices && !stack_.has(end);) ++end;
        if (end > first)
            tile.struck.emplace_back(0, static_cast<double>(first) * step, 1,
                                     static_cast<double>(end - first) * step);
    }
    std::vector tiles{std::move(tile)};
    tools_->applyTo(tiles, canvas);
    canvas.setTiles(std::move(tiles), slice_->lengthUnit());
}

void SectionCanvases::display(std::size_t index, std::size_t material, double seenRadius) {
    const Range range{0, stack_.brightest(material) > 0 ? stack_.brightest(material) : 1};
    const QString unit = qString(stack_.layout().scale.unit);
    ImageTile slice{stack_.slice(index, material), tr("Slice %1").arg(stack_.first() + index), range,
                    tools_->colourMap()};
    slice.field.channel = std::to_string(material);
    if (!stack_.has(index)) slice.title += tr(", which has no image");
    slice.field.seenRadius = seenRadius / static_cast<double>(stack_.reduction());
    slice.guides = crossAt(point_);
    const QPoint pixel = pixelAt(slice.field, point_);
    std::vector tiles{std::move(slice)};
    material_ = material;
    tools_->applyTo(tiles, *slice_);
    slice_->setTiles(std::move(tiles), unit);

    const auto row = static_cast<std::size_t>(pixel.y());
    const auto column = static_cast<std::size_t>(pixel.x());
    const double depth = (static_cast<double>(index) + 0.5) / static_cast<double>(stack_.layout().slices);
    showSection(*atRow_, stack_.sectionAtRow(row, material), tr("Row %1").arg(row * stack_.reduction()),
                {point_.x(), depth});
    showSection(*atColumn_, stack_.sectionAtColumn(column, material),
                tr("Column %1").arg(column * stack_.reduction()), {point_.y(), depth});
    tools_->refresh();
}

Drawing SectionCanvases::drawing() const {
    ImageCanvas all({});
    all.setTiles({slice_->tiles().front(), atRow_->tiles().front(), atColumn_->tiles().front()},
                 qString(stack_.layout().scale.unit));
    if (slice_->tool() != ImageCanvas::Tool::Line) all.setTool(slice_->tool());
    all.editRegions([this](RegionEditor& editor) {
        editor.setRegions(slice_->regions().regions());
        return QString();
    });
    return all.drawing();
}

}  // namespace ipmscope
