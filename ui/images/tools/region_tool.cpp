#include "ui/images/tools/region_tool.hpp"

#include <QBoxLayout>
#include <QComboBox>
#include <QLineEdit>
#include <QToolButton>

#include "core/io/file.hpp"
#include "core/study/measure/region_report.hpp"
#include "ui/style/command.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

QString wordsOnRow(const RegionTable& table, const RegionRow& row) {
    const Statistics& found = row.statistics;
    const QString name = qString(table.materials[row.material]);
    if (found.pixels == 0) return RegionTool::tr("%1: no pixel has its centre in the region").arg(name);
    return RegionTool::tr("%1: mean %2, deviation %3")
        .arg(name, qString(withError(found.mean, row.standardError)), shortNumber(found.deviation, 2));
}

/// The selected region in each material, and how it compares. The reference has the newest other's comparison.
QStringList wordsOnRegion(const RegionTable& table, std::size_t region) {
    QStringList lines;
    for (const RegionRow& row : table.rows) {
        if (row.region == region) lines << wordsOnRow(table, row);
    }
    const qsizetype own = lines.size();
    for (auto row = table.rows.rbegin(); row != table.rows.rend() && lines.size() < 2 * own; ++row) {
        if (row->contrast && (row->region == region || row->contrast->reference == region))
            lines.insert(own, qString(contrastSentence(table, *row)));
    }
    return lines;
}

}  // namespace

RegionTool::RegionTool(bool hasTableView)
    : shape_(makeChooser("region-shape", tr("The shape of the next region"))),
      region_(makeChooser("region", tr("The selected region; type here to rename it"))) {
    for (const auto& [name, shape] : {std::pair(tr("Ellipse"), Region::Shape::Ellipse),
                                      {tr("Rectangle"), Region::Shape::Rectangle},
                                      {tr("Polygon"), Region::Shape::Polygon}})
        shape_->addItem(name, static_cast<int>(shape));
    shape_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    region_->setEditable(true);
    region_->setInsertPolicy(QComboBox::NoInsert);
    region_->setCompleter(nullptr);
    region_->lineEdit()->setMaxLength(60);
    region_->lineEdit()->setAccessibleName(tr("The selected region's name"));
    const auto editing = [this](const char* name, const QString& text, const QString& help,
                                QString (RegionEditor::*change)()) {
        return makeButton(makeCommand(this, name, text, {}, help, [this, change] {
            takeName();
            canvas_->editRegions(change);
        }));
    };
    surround_ = editing("surround-region", tr("Ring"),
                        tr("Add a ring around the selected region, to compare it with its surroundings"),
                        &RegionEditor::surroundSelected);
    remove_ =
        editing("delete-region", tr("Delete"), tr("Delete the selected region"), &RegionEditor::removeSelected);
    remove_->defaultAction()->setIcon(iconOf(Glyph::Close));
    remove_->setToolButtonStyle(Qt::ToolButtonIconOnly);
    const auto exportTable = [this] {
        RegionTable table = tableOfPictures();
        const QSizeF pixel = canvas_->activeTile()->pixelSize();
        for (RegionRow& each : table.rows) each.area *= pixel.height() / pixel.width();
        emit exportWanted({tr("Export the regions"),
                           {"CSV (*.csv)"},
                           "regions",
                           [text = regionsCsv({{{}, canvas_->lengthUnit().toStdString(), table}})](
                               const std::string& path) { writeOutput(path, text); }});
    };
    QAction* table =
        hasTableView
            ? makeCommand(this, "region-table", tr("Table"), {}, tr("All regions with their error bars"),
                          [this] { emit tableWanted(); })
            : makeCommand(this, "region-csv", tr("CSV…"), {}, tr("Export this picture's regions"), exportTable);
    QHBoxLayout* layout = row({shape_, region_, remove_, surround_, makeButton(table), nullptr});
    layout->setSpacing(2);
    layout->setStretchFactor(region_, 4);
    region_->setMaximumWidth(12 * fontMetrics().height());
    setLayout(layout);

    connect(shape_, &QComboBox::currentIndexChanged, this, &RegionTool::shapeChosen);
    connect(region_, &QComboBox::activated, this, [this](int entry) {
        region_->lineEdit()->setModified(false);
        canvas_->editRegions([&](RegionEditor& editor) {
            editor.select(region_->itemData(entry).toULongLong());
            return QString();
        });
    });
    // Buttons and shortcuts leave the keyboard in the field, so a name is also taken after a pause.
    typing_.setObjectName("settle");
    typing_.setSingleShot(true);
    typing_.setInterval(500);
    connect(region_->lineEdit(), &QLineEdit::textEdited, &typing_, qOverload<>(&QTimer::start));
    connect(&typing_, &QTimer::timeout, this, &RegionTool::takeName);
    connect(region_->lineEdit(), &QLineEdit::editingFinished, this, [this] {
        takeName();
        named_.reset();
        if (canvas_ != nullptr) listRegions();
    });
}

void RegionTool::takeName() {
    typing_.stop();
    if (!region_->lineEdit()->isModified()) return;
    region_->lineEdit()->setModified(false);
    named_ = canvas_->regions().selectedIndex();
    canvas_->editRegions(
        [name = region_->currentText()](RegionEditor& editor) { return editor.renameSelected(name); });
}

Region::Shape RegionTool::shape() const {
    return static_cast<Region::Shape>(shape_->currentData().toInt());
}

RegionTable RegionTool::tableOfPictures() const {
    Measuring own{canvas_->regions().regions(), reference_};
    for (Region& region : own.regions)
        region.plane = region.plane == canvas_->regions().plane() ? Region::Plane::Slice : Region::Plane::AtRow;
    std::vector<Field> images;
    for (const ImageTile* tile : canvas_->linkedTiles()) {
        if (tile->field.rows != canvas_->activeTile()->field.rows) continue;
        images.push_back(tile->field);
        if (tile->overlaid) {
            images.push_back(*tile->overlaid);
        } else {
            images.back().channel =
                (tile->caption ? tile->title + ", " + tile->caption->run : tile->title).toStdString();
        }
    }
    return {own, images, nullptr, {}};
}

void RegionTool::listRegions() {
    const RegionEditor& editor = canvas_->regions();
    QList<std::pair<QString, QString>> items;
    for (std::size_t index = 0; index < editor.regions().size(); ++index) {
        const Region& region = editor.regions()[index];
        if (region.plane == editor.plane()) items.emplaceBack(QString::number(index), qString(region.name));
    }
    region_->setVisible(!items.isEmpty());
    for (QWidget* control : {surround_, remove_}) control->setVisible(editor.selected() != nullptr);
    const bool isStillTyping = named_ && named_ == editor.selectedIndex() && region_->hasFocus() &&
                               region_->currentText().simplified() == qString(editor.selected()->name);
    if (region_->lineEdit()->isModified() || isStillTyping) return;
    named_.reset();
    setItems(*region_, items);
    region_->setCurrentIndex(editor.selectedIndex() ? region_->findData(QString::number(*editor.selectedIndex()))
                                                    : -1);
    region_->setEditText(region_->itemText(region_->currentIndex()));
    region_->lineEdit()->setCursorPosition(0);
}

QString RegionTool::showFor(ImageCanvas& canvas, const Measuring& measuring,
                            const std::optional<Measured>& measured) {
    canvas_ = &canvas;
    reference_ = measuring.reference;
    listRegions();
    if (canvas.activeTile()->isSinogram()) return tr("Regions are for images. Click one.");
    const RegionEditor& editor = canvas.regions();
    if (!editor.selectedIndex() || editor.isDrawing()) {
        return shape() == Region::Shape::Polygon
                   ? tr("Click each corner, and double-click the last. Shift begins a region inside another.")
                   : tr("Drag over the picture to draw a region, with Shift if it lies inside another. A drag "
                        "inside a "
                        "region moves it.");
    }
    const RegionTable pictures = tableOfPictures();
    const auto isMeasured = [&](const Field& field) {
        return measured && std::ranges::count(measured->images, field) > 0;
    };
    const bool hasBars =
        isMeasured(canvas.activeTile()->field) && measured->table.measuring.regions == editor.regions();
    QStringList lines = wordsOnRegion(hasBars ? measured->table : pictures, *editor.selectedIndex());
    const auto own = std::ranges::find(pictures.rows, *editor.selectedIndex(), &RegionRow::region);
    if (own != pictures.rows.end()) {
        const QSizeF pixel = canvas.activeTile()->pixelSize();
        lines << tr("%1 pixels, %2 %3².")
                     .arg(QString::number(own->statistics.pixels),
                          shortNumber(own->area * pixel.height() / pixel.width(), 4),
                          canvas.lengthUnit().isEmpty() ? tr("pixels") : canvas.lengthUnit());
    }
    if (lines.isEmpty()) return {};
    if (hasBars) {
        lines.back() +=
            u' ' + (measured->lack.isEmpty() ? tr("± covers the noise, not the penalty's bias.") : measured->lack);
    } else {
        lines.back() += tr(" Error bars are for a run's final solution.");
    }
    return lines.join(u'\n');
}

}  // namespace ipmscope
