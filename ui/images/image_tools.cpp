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
    return LayerCatalogue::sharesSolutionsScale(tile.field.layer) ? qString(tile.field.channel) : tile.title;
}

}  // namespace

ImageTools::ImageTools(ImageCanvas& canvas)
    : canvas_(canvas),
      tool_(makeChooser("image-tool", tr("What a drag on the images does"),
                        {tr("Pan"), tr("Profile"), tr("Region"), tr("Levels")})),
      readout_(named(makeLabel({}, "muted", true), "image-readout", {})),
      plot_(new PlotStack("image-plot", tr("The line profile or the histogram"))),
      levelControls_(new QWidget),
      least_(named(new QLineEdit, "level-least", tr("The value shown darkest"))),
      most_(named(new QLineEdit, "level-most", tr("The value shown lightest"))),
      map_(makeChooser("colour-map", tr("Colour map"), {tr("Grey"), tr("Ocean"), tr("Ember")})) {
    auto* automatic = new QAction(tr("Auto"), this);
    automatic->setObjectName("automatic-levels");
    automatic->setToolTip(tr("Set the levels of all images from their percentiles"));
    levelControls_->setLayout(row({least_, makeLabel(tr("to")), most_, makeButton(automatic), map_}));
    QVBoxLayout* layout = column(this, 0, 4);
    layout->addWidget(plot_);
    layout->addWidget(levelControls_);
    layout->addWidget(readout_);

    connect(tool_, &QComboBox::currentIndexChanged, this, [this](int entry) {
        plot_->resetZoom();
        canvas_.setTool(entry == levelsEntry ? ImageCanvas::Tool::Pan : static_cast<ImageCanvas::Tool>(entry));
    });
    connect(&canvas, &ImageCanvas::selectionChanged, this, &ImageTools::refresh);
    connect(&canvas, &ImageCanvas::pointerMoved, this, &ImageTools::showPointer);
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
        return readout_->setText(tr("The levels must be two numbers, the first below the second."));
    (upper ? most_ : least_)->setModified(false);
    levels_[levelsKey(*tile)] = range;
    emit appearanceChanged();
}

void ImageTools::refresh() {
    const bool levels = tool_->currentIndex() == levelsEntry && canvas_.activeTile() != nullptr;
    const bool profile =
        canvas_.tool() == ImageCanvas::Tool::Profile && canvas_.selection() && canvas_.activeTile() != nullptr;
    plot_->setVisible(levels || profile);
    plot_->setFixedHeight((levels ? 5 : 8) * fontMetrics().height());
    levelControls_->setVisible(levels);
    if (levels) showHistogram();
    if (profile) showProfile();
    showPointer();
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
    for (const ImageTile* tile : canvas_.linkedTiles(false)) {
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
    for (const ImageTile* tile : canvas_.linkedTiles(false)) {
        const RegionStatistics found =
            statisticsOf(tile->field, {canvas_.selection()->p1(), canvas_.selection()->p2()});
        const QString name = tile->overlaid ? qString(tile->field.channel) : tile->title;
        lines << tr("%1: mean %2, deviation %3, in %4 pixels")
                     .arg(name, shortNumber(found.mean, 4), shortNumber(found.deviation),
                          QString::number(found.pixels));
    }
    return lines.join(u'\n');
}

void ImageTools::showPointer() {
    QString text = " ";
    if (canvas_.tool() == ImageCanvas::Tool::Region && canvas_.activeTile() != nullptr) {
        text = regionText();
    } else if (canvas_.pointer() && canvas_.activeTile() != nullptr) {
        const std::vector<const ImageTile*> tiles = canvas_.linkedTiles(true);
        const QPoint pixel = pixelAt(tiles.front()->field, *canvas_.pointer());
        QStringList values;
        for (const ImageTile* tile : tiles) {
            values << shortNumber(valueAt(tile->field, pixelAt(tile->field, *canvas_.pointer())));
            if (tile->overlaid) values << shortNumber(valueAt(*tile->overlaid, pixel));
        }
        text = tr("Row %1, column %2: %3").arg(pixel.y()).arg(pixel.x()).arg(values.join(", "));
    }
    readout_->setText(text);
}

}  // namespace ipmscope
