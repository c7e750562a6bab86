#include "ui/images/image_tools.hpp"

#include <QLineEdit>
#include <cmath>

#include "core/support/text.hpp"
#include "ui/images/image_measures.hpp"
#include "ui/images/layer_catalogue.hpp"
#include "ui/plots/plot_stack.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

/// The chooser lists the canvas's tools, and then this.
constexpr int levelsEntry = 3;

/// Pictures of one quantity share their levels.
QString levelsKey(const ImageTile& tile) {
    return qString((LayerCatalogue::sharesSolutionsScale(tile.field.layer) ? "" : tile.field.layer + ": ") +
                   tile.field.channel);
}

}  // namespace

ImageTools::ImageTools(ImageCanvas& canvas)
    : canvas_(canvas),
      tool_(makeChooser("image-tool", tr("The tool for the images"))),
      readout_(named(makeLabel({}, "muted", true), "image-readout", {})),
      plot_(new PlotStack("image-plot", tr("The line profile or the histogram"))),
      levelControls_(new QWidget),
      least_(named(new QLineEdit, "level-least", tr("The value shown darkest"))),
      most_(named(new QLineEdit, "level-most", tr("The value shown lightest"))),
      map_(makeChooser("colour-map", tr("Colour map"), {tr("Grey"), tr("Ocean"), tr("Ember")})) {
    for (const auto& [name, meaning] :
         {std::pair(tr("Zoom, move"), tr("The wheel zooms, a drag moves, and a double click shows all again. "
                                         "This list also has tools to measure, and to set the contrast.")),
          {tr("Line profile"), tr("Drag a line over a picture, and see the values along it.")},
          {tr("Region mean"), tr("Drag a box over a picture, and read the mean and standard deviation inside.")},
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
    layout->addWidget(plot_, 1);
    layout->addWidget(levelControls_);
    layout->addWidget(readout_);

    connect(tool_, &QComboBox::currentIndexChanged, this, [this](int entry) {
        plot_->resetZoom();
        canvas_.setTool(entry == levelsEntry ? ImageCanvas::Tool::Pan : static_cast<ImageCanvas::Tool>(entry));
    });
    connect(&canvas, &ImageCanvas::selectionChanged, this, &ImageTools::refresh);
    connect(map_, &QComboBox::currentIndexChanged, this, &ImageTools::appearanceChanged);
    connect(automatic, &QAction::triggered, this, [this] {
        forgetLevels();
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

bool ImageTools::isInUse() const {
    return tool_->currentIndex() > 0 && canvas_.activeTile() != nullptr;
}

ColourMap ImageTools::colourMap() const {
    return static_cast<ColourMap>(map_->currentIndex());
}

void ImageTools::applyLevels(std::vector<ImageTile>& tiles) const {
    for (ImageTile& tile : tiles) {
        if (levels_.contains(levelsKey(tile))) tile.range = levels_.at(levelsKey(tile));
    }
}

void ImageTools::setLevel(bool upper, double value) {
    const ImageTile* tile = canvas_.activeTile();
    if (tile == nullptr) return;
    Range range = tile->range;
    (upper ? range.most : range.least) = value;
    if (!(range.span() > 0 && std::isfinite(range.span())))
        return say(tr("The levels must be two numbers, the first below the second."));
    (upper ? most_ : least_)->setModified(false);
    levels_[levelsKey(*tile)] = range;
    emit appearanceChanged();
}

void ImageTools::refresh() {
    const bool levels = tool_->currentIndex() == levelsEntry && canvas_.activeTile() != nullptr;
    const bool profile =
        canvas_.tool() == ImageCanvas::Tool::Profile && canvas_.selection() && canvas_.activeTile() != nullptr;
    plot_->setVisible(levels || profile);
    plot_->setMinimumHeight((levels ? 4 : 6) * fontMetrics().height());
    tool_->setToolTip(tool_->currentData(Qt::ToolTipRole).toString());
    levelControls_->setVisible(levels);
    if (levels) showHistogram();
    if (profile) showProfile();
    say(canvas_.tool() == ImageCanvas::Tool::Region && canvas_.activeTile() != nullptr ? regionText() : QString());
}

void ImageTools::say(const QString& text) {
    readout_->setText(text);
    readout_->setHidden(text.isEmpty());
}

void ImageTools::showHistogram() {
    const ImageTile& tile = *canvas_.activeTile();
    Range axis = automaticRange(tile.field, tile.map == ColourMap::Diverging);
    for (const float value : tile.field.values) {
        if (std::isfinite(value)) axis = {std::min<double>(value, axis.least), std::max<double>(value, axis.most)};
    }
    axis = {axis.at(-0.1), axis.at(1.1)};
    const std::vector<double> counts = histogramOf(tile.field, axis, 64);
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
    pane.note = Label::verbatim(tile.title.toStdString());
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
    const auto add = [&](const Field& field, const QString& name) {
        pane.curves.push_back({Label::verbatim(name.toStdString()),
                               strokeOfRun(static_cast<int>(pane.curves.size())),
                               profileOf(field, *canvas_.selection()), tr("This image along the line.")});
    };
    for (const ImageTile* tile : canvas_.linkedTiles()) {
        add(tile->field, tile->overlaid ? qString(tile->field.channel) : tile->title);
        if (tile->overlaid) add(*tile->overlaid, qString(tile->overlaid->channel));
    }
    plot_->setModel({.xLabel = "distance",
                     .xRange = {0, pane.curves.front().points.back().x()},
                     .integerX = false,
                     .panes = {pane},
                     .legendWidth = std::clamp(0.35 * width() / fontMetrics().height(), 5.5, 17.0),
                     .xMeaning = tr("From the start of the line, in pixels.")});
}

QString ImageTools::regionText() const {
    QStringList lines;
    int pixels = 0;
    for (const ImageTile* tile : canvas_.linkedTiles()) {
        const RegionStatistics found =
            statisticsOf(tile->field, {canvas_.selection()->p1(), canvas_.selection()->p2()});
        const QString name = tile->overlaid ? qString(tile->field.channel) : tile->title;
        lines
            << tr("%1: mean %2, deviation %3").arg(name, shortNumber(found.mean, 4), shortNumber(found.deviation));
        pixels = found.pixels;
    }
    return (lines << tr("The box holds %1 pixels.").arg(pixels)).join(u'\n');
}

}  // namespace ipmscope
