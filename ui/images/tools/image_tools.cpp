#include "ui/images/tools/image_tools.hpp"

#include <QLineEdit>
#include <cmath>

#include "core/support/text.hpp"
#include "ui/images/layer_catalogue.hpp"
#include "ui/images/tools/image_measures.hpp"
#include "ui/images/tools/threshold_tool.hpp"
#include "ui/plots/plot_stack.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

/// In the order of the chooser.
constexpr std::array toolsOfEntries{ImageCanvas::Tool::Pan,         ImageCanvas::Tool::Line,
                                    ImageCanvas::Tool::Line,        ImageCanvas::Tool::Regions,
                                    ImageCanvas::Tool::ShowRegions, ImageCanvas::Tool::Pan};

}  // namespace

ImageTools::ImageTools(Workspace& workspace, std::vector<ImageCanvas*> canvases)
    : workspace_(workspace),
      canvases_(std::move(canvases)),
      canvas_(canvases_.front()),
      regions_(new RegionTool(canvases_.size() == 1)),
      threshold_(new ThresholdTool),
      tool_(makeChooser("image-tool", tr("The tool for the images"))),
      readout_(named(makeLabel({}, "muted", true), "image-readout", {})),
      plot_(new PlotStack("image-plot", tr("The line profile or the histogram"))),
      levelControls_(new QWidget),
      least_(named(new QLineEdit, "level-least", tr("The value shown darkest"))),
      most_(named(new QLineEdit, "level-most", tr("The value shown lightest"))),
      map_(makeChooser("colour-map", tr("Colour map"), {tr("Grey"), tr("Ocean"), tr("Ember")})) {
    for (const auto& [name, meaning] :
         {std::pair(tr("Zoom"), tr("The wheel zooms, a drag moves, and a double click shows all again. "
                                   "This list also has tools to measure, and to set the contrast.")),
          {tr("Ruler"), tr("Drag a line over a picture, and read its length and direction.")},
          {tr("Line profile"), tr("Drag a line over a picture, and see the values along it. Across an edge, it "
                                  "gives the edge's width.")},
          {tr("Regions"), tr("Draw regions, and read their means and differences with error bars.")},
          {tr("Threshold"), tr("Pick the pixels above or below a value, and read their area.")},
          {tr("Contrast"), tr("Set the values that are shown darkest and lightest, and the colour map.")}}) {
        tool_->addItem(name);
        tool_->setItemData(tool_->count() - 1, plainTooltip(meaning), Qt::ToolTipRole);
    }
    tool_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    for (QLineEdit* field : {least_, most_}) field->setToolTip(field->accessibleName());
    readout_->setAlignment(Qt::AlignTop);
    plot_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    auto* automatic = new QAction(tr("Auto"), this);
    automatic->setObjectName("automatic-levels");
    automatic->setToolTip(tr("Set the levels of all images from their percentiles"));
    levelControls_->setLayout(row({least_, makeLabel(tr("to")), most_, makeButton(automatic), map_}));
    QVBoxLayout* layout = column(this, 0, 4);
    layout->addWidget(regions_);
    layout->addWidget(threshold_);
    layout->addWidget(plot_, 10);
    layout->addWidget(levelControls_);
    layout->addWidget(readout_, 1);
    readout_->setTextInteractionFlags(Qt::TextSelectableByMouse);

    connect(tool_, &QComboBox::currentIndexChanged, this, [this](int entry) {
        plot_->resetZoom();
        for (ImageCanvas* canvas : canvases_) canvas->setTool(toolsOfEntries.at(static_cast<std::size_t>(entry)));
        emit appearanceChanged();
    });
    for (ImageCanvas* canvas : canvases_) connectCanvas(*canvas);
    connect(&workspace, &Workspace::measuringChanged, this, &ImageTools::handOutRegions);
    connect(regions_, &RegionTool::shapeChosen, this, &ImageTools::handOutRegions);
    connect(regions_, &RegionTool::tableWanted, this, &ImageTools::tableWanted);
    connect(regions_, &RegionTool::exportWanted, this, &ImageTools::exportWanted);
    connect(threshold_, &ThresholdTool::exportWanted, this, &ImageTools::exportWanted);
    connect(threshold_, &ThresholdTool::changed, this, &ImageTools::appearanceChanged);
    connect(map_, &QComboBox::currentIndexChanged, this, &ImageTools::appearanceChanged);
    connect(automatic, &QAction::triggered, this, [this] {
        levels_.clear();
        emit appearanceChanged();
    });
    connect(plot_, &PlotStack::dragged, this,
            [this](const QString& handle, double value) { setLevel(handle == "most", value); });
    for (QLineEdit* field : {least_, most_}) {
        connect(field, &QLineEdit::editingFinished, this, [this, field] {
            if (field->isModified())
                setLevel(field == most_, parseNumber(field->text().toStdString()).value_or(std::nan("")));
        });
    }
    refresh();
}

void ImageTools::connectCanvas(ImageCanvas& canvas) {
    connect(&canvas, &ImageCanvas::selectionChanged, this, &ImageTools::refresh);
    connect(&canvas, &ImageCanvas::activated, this, [this, &canvas] {
        if (std::exchange(canvas_, &canvas) != &canvas) emit appearanceChanged();
    });
    connect(&canvas, &ImageCanvas::regionsEdited, this, [this, &canvas](const QString& what) {
        Measuring measuring = workspace_.study().measuring;
        const std::vector<Region>& regions = canvas.regions().regions();
        const auto reference = std::ranges::find(measuring.regions, measuring.reference, &Region::name);
        // A reference stays one when it is renamed.
        if (reference != measuring.regions.end() &&
            std::ranges::count(regions, measuring.reference, &Region::name) == 0)
            measuring.reference =
                regions.size() == measuring.regions.size() ? canvas.regions().selected()->name : "";
        measuring.regions = regions;
        workspace_.mark(std::move(measuring), what);
    });
}

void ImageTools::handOutRegions() {
    for (ImageCanvas* canvas : canvases_) {
        canvas->editRegions([&](RegionEditor& editor) {
            editor.setRegions(workspace_.study().measuring.regions);
            editor.setShape(regions_->shape());
            return QString();
        });
    }
    if (entry() == Entry::Threshold) emit appearanceChanged();
}

ImageTools::Entry ImageTools::entry() const {
    return static_cast<Entry>(tool_->currentIndex());
}

void ImageTools::choose(Entry entry) {
    tool_->setCurrentIndex(static_cast<int>(entry));
}

void ImageTools::forgetLevels() {
    levels_.clear();
    threshold_->forget();
}

bool ImageTools::isInUse() const {
    return tool_->currentIndex() > 0 && canvas_->activeTile() != nullptr;
}

ColourMap ImageTools::colourMap() const {
    return static_cast<ColourMap>(map_->currentIndex());
}

void ImageTools::applyTo(std::vector<ImageTile>& tiles, const ImageCanvas& canvas) {
    if (entry() == Entry::Threshold) threshold_->pick(tiles, canvas.regions(), voxels_());
    for (ImageTile& tile : tiles) {
        if (levels_.contains(tile.quantity())) tile.range = levels_.at(tile.quantity());
    }
}

void ImageTools::setLevel(bool upper, double value) {
    const ImageTile* tile = canvas_->activeTile();
    if (tile == nullptr) return;
    Range range = tile->range;
    (upper ? range.most : range.least) = value;
    if (!(range.span() > 0 && std::isfinite(range.span())))
        return say(tr("The levels must be two numbers, the first below the second."));
    (upper ? most_ : least_)->setModified(false);
    levels_[tile->quantity()] = range;
    emit appearanceChanged();
}

void ImageTools::refresh() {
    const Entry shown = canvas_->activeTile() != nullptr ? entry() : Entry::Pan;
    const bool hasLine = canvas_->line().has_value();
    plot_->setVisible(shown == Entry::Levels || (shown == Entry::Profile && hasLine));
    plot_->setMinimumHeight(4 * fontMetrics().height());
    tool_->setToolTip(tool_->currentData(Qt::ToolTipRole).toString());
    levelControls_->setVisible(shown == Entry::Levels);
    regions_->setVisible(shown == Entry::Regions);
    threshold_->setVisible(shown == Entry::Threshold);
    if (shown == Entry::Levels) showHistogram();
    if (shown == Entry::Profile && hasLine) showProfile();
    switch (shown) {
    case Entry::Ruler: return say(hasLine ? lengthText() : QString());
    case Entry::Profile: return say(hasLine ? edgeText() : QString());
    case Entry::Regions: return say(regions_->showFor(*canvas_, workspace_.study().measuring, measured_));
    case Entry::Threshold: return say(threshold_->showFor(*canvas_, references_.get(), voxels_()));
    default: say({});
    }
}

void ImageTools::say(const QString& text) {
    readout_->setText(text);
    readout_->setHidden(text.isEmpty());
}

void ImageTools::showHistogram() {
    const ImageTile& tile = *canvas_->activeTile();
    const Field* volume = voxels_();
    const Field& counted = volume != nullptr ? *volume : tile.field;
    Range axis = automaticRange(counted, tile.map == ColourMap::Diverging);
    for (const float value : counted.values) {
        if (std::isfinite(value)) axis = {std::min<double>(value, axis.least), std::max<double>(value, axis.most)};
    }
    axis = {axis.at(-0.1), axis.at(1.1)};
    const std::vector<double> counts = histogramOf(counted, axis, 64);
    PaneModel pane{.id = "histogram",
                   .title = {},
                   .logarithmic = true,
                   .yRange = Range{0.5, 1.5 * std::max(1.0, std::ranges::max(counts))}};
    for (std::size_t k = 0; k < counts.size(); ++k) {
        pane.bars.push_back({{axis.at(static_cast<double>(k) / 64), axis.at(static_cast<double>(k + 1) / 64)},
                             {0.5, counts[k]},
                             Ink::Muted,
                             0.8});
    }
    pane.note = Label::verbatim((volume != nullptr ? tr("The whole volume") : tile.title).toStdString());
    pane.meaning = tr("How many pixels have each value.");
    const auto handle = [&](double value, const char* name) {
        return Guide{std::clamp(value, axis.least, axis.most),
                     {},
                     {Ink::Blue},
                     name,
                     true,
                     false,
                     tr("An end of the colour scale. Drag it to change the contrast.")};
    };
    plot_->setModel({.xRange = axis,
                     .integerX = false,
                     .panes = {pane},
                     .marks = {handle(tile.range.least, "least"), handle(tile.range.most, "most")},
                     .legendWidth = 0.5});
    if (!least_->isModified()) least_->setText(QString::number(tile.range.least, 'g', 3));
    if (!most_->isModified()) most_->setText(QString::number(tile.range.most, 'g', 3));
}

void ImageTools::showProfile() {
    PaneModel pane{.id = "profile",
                   .title = "Profile",
                   .meaning = tr("The values of the pixels along the line in the image.")};
    const auto add = [&](const Field& field, const QString& name, QSizeF pixel) {
        pane.curves.push_back({Label::verbatim(name.toStdString()),
                               strokeOfRun(static_cast<int>(pane.curves.size())),
                               profileOf(field, *canvas_->line(), pixel), tr("This image along the line.")});
    };
    for (const ImageTile* tile : canvas_->linkedTiles()) {
        add(tile->field, tile->overlaid ? qString(tile->field.channel) : tile->title, tile->pixelSize());
        if (tile->overlaid) add(*tile->overlaid, qString(tile->overlaid->channel), tile->pixelSize());
    }
    plot_->setModel({.xLabel = Label::verbatim(unit().toStdString()),
                     .xRange = {0, pane.curves.front().points.back().x()},
                     .integerX = false,
                     .panes = {pane},
                     .legendWidth = std::clamp(0.35 * width() / fontMetrics().height(), 5.5, 17.0),
                     .xMeaning = tr("The distance from the start of the line, which has a dot in the picture.")});
}

QString ImageTools::unit() const {
    const bool hasLengths = canvas_->activeTile()->field.pixelSize > 0 && !canvas_->lengthUnit().isEmpty();
    return hasLengths ? canvas_->lengthUnit() : tr("pixels");
}

QString ImageTools::lengthText() const {
    const ImageTile& tile = *canvas_->activeTile();
    const QLineF extent({}, extentOf(tile.field, *canvas_->line(), tile.pixelSize()));
    return tr("Length %1 %2\n%3 across and %4 %5, at %6°")
        .arg(shortNumber(extent.length(), 4), unit(), shortNumber(std::abs(extent.dx()), 4),
             shortNumber(std::abs(extent.dy()), 4), extent.dy() > 0 ? tr("down") : tr("up"),
             QString::number(std::remainder(extent.angle(), 360), 'f', 1));
}

QString ImageTools::edgeText() const {
    const ImageTile& tile = *canvas_->activeTile();
    const QString length = lengthText().section(u'\n', 0, 0);
    const std::optional<double> width = edgeWidthOf(tile.field, *canvas_->line(), tile.pixelSize());
    return width ? tr("%1; edge %2 %3 wide (10–90%)").arg(length, shortNumber(*width), unit())
                 : tr("%1; cross one edge for its width").arg(length);
}

}  // namespace ipmscope
