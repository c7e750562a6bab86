#include "ui/views/regions_view.hpp"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QPainter>
#include <QToolButton>

#include "core/io/file.hpp"
#include "core/problems/supplied_data.hpp"
#include "core/study/measure/label_image.hpp"
#include "core/support/text.hpp"
#include "ui/forms/file_chooser.hpp"
#include "ui/images/image_canvas.hpp"
#include "ui/images/layer_catalogue.hpp"
#include "ui/style/command.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

struct RegionColumn {
    QString heading;
    QString meaning;
    std::function<QString(const RegionTable&, const RegionRow&)> cell;
};

QString figureOf(std::optional<double> value, int digits) {
    return value ? QString::number(*value, 'g', digits) : QString();
}

QString shiftOf(std::optional<double> value, double factor = 1, const QString& unit = {}) {
    return value ? (*value >= 0 ? "+" : "") + figureOf(factor * *value, 2) + unit : QString();
}

/// A row for each that `counts`, with a region's runs next to one another. The first `textColumns` of `columns` are
/// words.
void fillWithRegions(TextTable& view, const std::vector<RunRegions>& runs, const std::vector<RegionColumn>& columns,
                     int textColumns, bool (*counts)(const RegionRow&)) {
    std::multimap<std::pair<std::size_t, std::size_t>, QStringList> sorted;
    const bool hasMaterials = runs.front().table.materials.size() > 1;
    const auto lead = [&](const QString& region, const QString& material, const QString& run) {
        return QStringList{region} + QStringList(hasMaterials ? 1 : 0, material) +
               QStringList(runs.size() > 1 ? 1 : 0, run);
    };
    for (const auto& [name, unit, table] : runs) {
        for (const RegionRow& each : table.rows) {
            if (!counts(each)) continue;
            QStringList cells =
                lead(qString(table.nameOf(each)), qString(table.materials[each.material]), qString(name));
            for (const RegionColumn& own : columns)
                cells << (each.statistics.pixels > 0 ? own.cell(table, each) : "–");
            sorted.emplace(std::pair(each.region, each.material), cells);
        }
    }
    QStringList headings = lead(QObject::tr("Region"), QObject::tr("Material"), QObject::tr("Run"));
    QStringList meanings =
        lead(QObject::tr("It holds the pixels whose centres lie in it."),
             QObject::tr("The image that is measured."), QObject::tr("The run whose final solution is measured."));
    textColumns += static_cast<int>(headings.size());
    for (const RegionColumn& own : columns) {
        headings << own.heading;
        meanings << own.meaning;
    }
    QList<QStringList> rows;
    for (const auto& [place, cells] : sorted) rows << cells;
    view.setMeanings(meanings);
    view.setContents(headings, static_cast<int>(rows.size()), textColumns,
                     [rows](int row, int column) { return rows[row][column]; });
    view.setVisible(!rows.isEmpty());
    view.setMaximumHeight(view.horizontalHeader()->sizeHint().height() +
                          static_cast<int>(rows.size() + 1) * view.rowHeight(0));
}

/// Of one scan or phantom, on a field of the same size; the level and the penalty may differ.
bool showSameObject(const Run& one, const Run& other) {
    const auto agreeOn = [&](const char* option) {
        return one.setup.inForce.texts(option) == other.setup.inForce.texts(option);
    };
    const auto widthOf = [](const Run& run) {
        return run.setup.inForce.has("pixel-size") && run.setup.inForce.has("level")
                   ? run.setup.inForce.real("pixel-size") * run.setup.inForce.integer("level")
                   : 1;
    };
    return one.setup.request.family == other.setup.request.family &&
           suppliedTitleOf(*one.setup.data) == suppliedTitleOf(*other.setup.data) &&
           std::ranges::all_of(std::array{"file", "sinogram", "slice", "phantom", "energies", "length-unit"},
                               agreeOn) &&
           std::abs(widthOf(one) / widthOf(other) - 1) < 0.01;
}

Drawing withCaption(const Drawing& picture, const QString& caption) {
    const auto heightOfText = [caption](int width) {
        QWidget sheet;
        dressForPrint(sheet, {width, width});
        return 8 + QFontMetrics(smallerFont(sheet.font()))
                       .boundingRect({0, 0, width - 16, 0}, Qt::TextWordWrap, caption)
                       .height();
    };
    const auto heightFor = [=](int width) { return picture.heightFor(width) + heightOfText(width); };
    const auto paint = [=](QPainter& painter, QSize size) {
        const int top = std::max(size.height() / 2, size.height() - heightOfText(size.width()));
        picture.paint(painter, {size.width(), top});
        QWidget sheet;
        dressForPrint(sheet, size);
        painter.setFont(smallerFont(sheet.font()));
        painter.setPen(Theme(sheet).colour(Ink::Text));
        painter.drawText(QRect(8, top, size.width() - 16, size.height() - top), Qt::TextWordWrap, caption);
    };
    return {{picture.size.width(), heightFor(picture.size.width())}, paint, heightFor};
}

}  // namespace

RegionsView::RegionsView(Workbench& workbench)
    : View(workbench),
      reference_(makeChooser("regions-reference", tr("The region that the others are compared with"))),
      noise_(named(new QLineEdit, "regions-noise", tr("Ray noise"))),
      allRuns_(named(new QCheckBox(tr("Other runs too")), "regions-all-runs", tr("Other runs too"))),
      labels_(makeCommand(this, "regions-labels", tr("Labels…"), {},
                          tr("Take the regions from an image of labels, where 0 is none, in place of those drawn"),
                          [this] { askForLabels(); })),
      export_(makeCommand(
          this, "regions-export", tr("CSV…"), {}, tr("Export both tables, in full precision"),
          [this] {
              emit exportWanted({tr("Export the regions"),
                                 {"CSV (*.csv)"},
                                 "regions",
                                 [text = regionsCsv(runs_)](const std::string& path) { writeOutput(path, text); }});
          })),
      error_(named(makeLabel({}, "error", true), "regions-error", {})),
      hint_(makeLabel({}, "muted", true)),
      results_(new QWidget),
      findings_(named(makeLabel({}, "", true), "regions-findings", {})),
      means_(new TextTable("regions-means", tr("Each region's mean with its standard error"))),
      differencesTitle_(makeLabel(tr("Differences"), "muted")),
      differences_(new TextTable("regions-differences", tr("Each region against the reference"))),
      notes_(named(makeLabel({}, "muted", true), "regions-notes", {})) {
    layOut();
    connect(&workbench.meter, &RegionMeter::arrived, this, &RegionsView::scheduleRefresh);
    connect(allRuns_, &QCheckBox::toggled, this, &RegionsView::scheduleRefresh);
    connect(noise_, &QLineEdit::editingFinished, this, &RegionsView::takeNoise);
    connect(reference_, &QComboBox::activated, this, [this] {
        Measuring measuring = workspace().study().measuring;
        measuring.reference = reference_->currentData().toString().toStdString();
        workspace().mark(std::move(measuring), tr("the change of reference"));
    });
}

void RegionsView::layOut() {
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    noise_->setPlaceholderText(tr("automatic"));
    noise_->setToolTip(
        plainTooltip(tr("The standard deviation of one ray's log datum, if you know it. Otherwise it follows "
                        "from the counts, or else from the data.")));
    noise_->setFixedWidth(5 * fontMetrics().height());
    allRuns_->setToolTip(plainTooltip(
        tr("Also measure the other runs in the list that show the same object. Each costs its own solves.")));
    findings_->setFont(bolderFont(font()));
    reference_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    reference_->setMaximumWidth(11 * fontMetrics().height());
    hint_->setAlignment(Qt::AlignCenter);
    for (QLabel* label : {findings_, notes_}) label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    QVBoxLayout* tables = column(results_, 0, 6);
    tables->addWidget(findings_);
    tables->addWidget(means_, 20);
    tables->addWidget(differencesTitle_);
    tables->addWidget(differences_, 10);
    tables->addWidget(notes_);
    tables->addStretch(1);
    QVBoxLayout* layout = column(this, 8, 8);
    layout->addLayout(row({makeLabel(tr("Against")), reference_, makeLabel(tr("Ray noise")), noise_, allRuns_,
                           nullptr, makeButton(labels_), makeButton(export_)}));
    layout->addWidget(error_);
    layout->addWidget(hint_, 1);
    layout->addWidget(results_, 1);
    error_->hide();
}

bool RegionsView::canShow(const Run& run) {
    return run.setup.can().giveErrorBars;
}

void RegionsView::takeNoise() {
    if (!noise_->isModified()) return;
    Measuring measuring = workspace().study().measuring;
    try {
        const std::string typed = noise_->text().trimmed().toStdString();
        measuring.noise =
            typed.empty() ? std::nullopt : std::optional(std::get<double>(rayNoiseParameter().parse(typed)));
    } catch (const InputError& error) {
        return showError(*error_, error);
    }
    error_->hide();
    noise_->setModified(false);
    workspace().mark(std::move(measuring), tr("the change of noise"));
}

void RegionsView::askForLabels() {
    askForFiles(this, tr("Open an image of labels"), {tr("Images and arrays (*)")}, false,
                [this](const QStringList& paths) {
                    const Run* run = workspace().run();
                    if (run == nullptr || !run->solution) return;
                    try {
                        std::vector<std::string> notices;
                        Measuring measuring{
                            readLabelImage(paths.front().toStdString(), run->solution->shape, notices),
                            {},
                            workspace().study().measuring.noise};
                        error_->hide();
                        labelNotices_ = qString(join(notices, " "));
                        workspace().mark(std::move(measuring), tr("opening the labels"));
                    } catch (const InputError& error) {
                        showError(*error_, error);
                    }
                });
}

void RegionsView::showReference() {
    const Measuring& measuring = workspace().study().measuring;
    QList<std::pair<QString, QString>> items{{{}, tr("its ring, or the largest")}};
    for (const Region& region : measuring.regions) {
        if (region.plane == Region::Plane::Slice) items.emplaceBack(qString(region.name), qString(region.name));
    }
    setItems(*reference_, items);
    reference_->setCurrentIndex(std::max(0, reference_->findData(qString(measuring.reference))));
    if (!noise_->isModified()) noise_->setText(figureOf(measuring.noise, 6));
}

QStringList RegionsView::findings() const {
    const RegionTable& table = runs_.front().table;
    QStringList lines;
    for (const RegionRow& each : table.rows) {
        if (each.contrast) lines << qString(contrastSentence(table, each));
    }
    if (!lines.isEmpty()) return lines;
    for (const RegionRow& each : table.rows) {
        if (each.statistics.pixels == 0) continue;
        lines << tr("“%1” has a mean of %2%3.")
                     .arg(qString(table.nameOf(each)), qString(withError(each.statistics.mean, each.standardError)),
                          table.materials.size() > 1 ? tr(" in %1").arg(qString(table.materials[each.material]))
                                                     : QString());
    }
    return lines;
}

void RegionsView::showMeans() {
    const bool isAttenuation =
        workspace().run()->setup.can().importScan && runs_.front().table.materials.size() == 1;
    using Row = const RegionRow&;
    using Table = const RegionTable&;
    fillWithRegions(
        *means_, runs_,
        {{tr("Area, %1").arg(qString(runs_.front().lengthUnit + "²")), tr("Its pixels times the area of one."),
          [](Table, Row each) { return figureOf(each.area, 4); }},
         {isAttenuation ? tr("Mean, 1/%1").arg(qString(runs_.front().lengthUnit)) : tr("Mean"),
          tr("Of its pixels."), [](Table, Row each) { return figureOf(each.statistics.mean, 5); }},
         {tr("Std. error"),
          tr("The standard error of the mean: how far it would scatter if the scan were repeated."),
          [](Table, Row each) { return figureOf(each.standardError, 2); }},
         {tr("Half weight"), tr("How far the mean moves when the penalty's weight is halved."),
          [](Table, Row each) { return shiftOf(each.shift); }},
         {tr("Deviation"),
          tr("The standard deviation among its pixels. It is no error bar: total variation makes it next to zero."),
          [](Table, Row each) { return figureOf(each.statistics.deviation, 2); }},
         {tr("Least"), tr("Its lowest pixel."), [](Table, Row each) { return figureOf(each.statistics.least, 4); }},
         {tr("Most"), tr("Its highest pixel."), [](Table, Row each) { return figureOf(each.statistics.most, 4); }}},
        0, [](Row) { return true; });
}

void RegionsView::showDifferences() {
    using Row = const RegionRow&;
    using Table = const RegionTable&;
    const auto share = [](Table, Row each) {
        const Contrast& found = *each.contrast;
        const std::optional<double> error =
            found.relativeError ? std::optional(100 * *found.relativeError) : std::nullopt;
        return found.relative ? qString(withError(100 * *found.relative, error, "%")) : QString();
    };
    fillWithRegions(
        *differences_, runs_,
        {{tr("Against"), tr("The reference."),
          [](Table table, Row each) { return qString(table.measuring.regions[each.contrast->reference].name); }},
         {tr("Share"), tr("The difference over the reference's mean; empty where that mean is next to zero."),
          share},
         {tr("Difference"),
          tr("The difference of the two means, with a standard error that allows for the noise that they share."),
          [](Table, Row each) {
              return qString(withError(each.contrast->difference, each.contrast->differenceError));
          }},
         {tr("Half weight"),
          tr("How far Share moves when the penalty's weight is halved. Where Share is empty, how far Difference "
             "moves."),
          [](Table, Row each) {
              return each.contrast->relative ? shiftOf(each.contrast->relativeShift, 100, "%")
                                             : shiftOf(each.contrast->differenceShift);
          }},
         {tr("CNR"),
          tr("The contrast-to-noise ratio: the difference over the root mean square of the two deviations. A "
             "penalty that "
             "flattens the image inflates it, so judge a difference by its standard error."),
          [](Table, Row each) { return figureOf(each.contrast->contrastToNoise, 3); }}},
        1, [](Row each) { return each.contrast.has_value(); });
    differencesTitle_->setHidden(differences_->isHidden());
}

void RegionsView::refresh() {
    const Study& study = workspace().study();
    const KeptRun* selected = workspace().selected();
    showReference();
    runs_.clear();
    QString lack;
    const std::vector<std::string> names = runNames(study.runs);
    const auto measure = [&](const KeptRun& kept) {
        runs_.push_back({names[static_cast<std::size_t>(&kept - study.runs.data())],
                         kept.run.setup.description.lengthUnit, workbench().meter.tableOf(kept)});
        if (lack.isEmpty()) lack = workbench().meter.lackOf(kept);
    };
    const bool applies = selected != nullptr && canShow(selected->run);
    if (applies) measure(*selected);
    const auto isOther = [&](const KeptRun& kept) {
        return applies && &kept != selected && !kept.hidden && kept.run.isOptimal() &&
               showSameObject(selected->run, kept.run);
    };
    allRuns_->setVisible(std::ranges::any_of(study.runs, isOther));
    for (const KeptRun& kept : study.runs) {
        if (allRuns_->isChecked() && isOther(kept)) measure(kept);
    }
    const bool hasRows = applies && !runs_.front().table.rows.empty();
    setAvailable(labels_, applies && selected->run.solution, tr("The selected run has no image yet"));
    setAvailable(export_, hasRows && !lack.endsWith(u'…'),
                 hasRows ? tr("The solves are not finished") : tr("There is no region yet"));
    hint_->setText(
        applies ? tr("Drag over the picture to draw a region. Ring then adds its surroundings, and this page says "
                     "how much the two differ, with an error bar.")
                : tr("Regions are for the images of tomography."));
    hint_->setVisible(!hasRows);
    results_->setVisible(hasRows);
    if (!hasRows) return;
    findings_->setText(findings().mid(0, 4).join(u'\n'));
    showMeans();
    showDifferences();
    QStringList notes{lack, errorBarCaveat, qString(runs_.front().table.noise), labelNotices_};
    notes.removeAll(QString());
    notes_->setText(notes.join(u' '));
}

std::optional<Drawing> RegionsView::drawing() const {
    const Run* run = workspace().run();
    if (runs_.empty() || runs_.front().table.rows.empty() || run == nullptr || run->frames.empty())
        return std::nullopt;
    ImageCanvas canvas({});
    canvas.setTiles(LayerCatalogue(workspace().study(), workspace().study().selected, *run->lastFrame())
                        .tilesOf(layers::solution, ColourMap::Grey),
                    qString(runs_.front().lengthUnit));
    canvas.setTool(ImageCanvas::Tool::ShowRegions);
    canvas.editRegions([this](RegionEditor& editor) {
        editor.setRegions(runs_.front().table.measuring.regions);
        return QString();
    });
    QStringList caption = findings().mid(0, 8);
    if (!runs_.front().table.noise.empty()) caption << errorBarCaveat;
    Drawing figure = withCaption(canvas.drawing(), caption.join(u' '));
    figure.numbers = [text = regionsCsv(runs_)] { return text; };
    return figure;
}

}  // namespace ipmscope
