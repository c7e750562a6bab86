#include "ui/images/result_panel.hpp"

#include <QCheckBox>
#include <QSlider>
#include <QStackedWidget>

#include "ui/images/signal_plot.hpp"
#include "ui/plots/plot_stack.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {

ResultPanel::ResultPanel(Workbench& workbench, QAction* enlarge)
    : View(workbench),
      layer_(makeChooser("layer", tr("What to show"))),
      beside_(makeChooser("beside", tr("What to show beside it"))),
      doubts_(new DoubtList("doubts", true)),
      pages_(new QStackedWidget),
      canvas_(new ImageCanvas("images")),
      tools_(new ImageTools(*canvas_)),
      marker_(new MaterialMarker(*canvas_)),
      signalPlot_(new PlotStack("signals", tr("The solution as signals"))),
      variables_(new TextTable("variables", tr("The variables by name"))),
      play_(new QAction(iconOf(Glyph::Run), tr("Play the outer iterations"), this)),
      outer_(named(new QSlider(Qt::Horizontal), "outer-slider", tr("The outer iteration shown"))),
      moment_(named(makeLabel({}, "muted"), "moment", {})),
      atCursor_(named(new QCheckBox(tr("At cursor")), "at-cursor",
                      tr("Show the inner iteration under the plot's cursor"))),
      quality_(named(makeLabel({}, "muted", true), "quality", {})),
      shrunk_(named(makeLabel({}, "muted", true), "shrunk", {})) {
    play_->setObjectName("play");
    play_->setCheckable(true);
    atCursor_->setToolTip(tr("Show what stopping at the inner iteration under the plot's cursor would have given"));
    outer_->setRange(0, 0);
    layOut(enlarge);

    for (QComboBox* chooser : {layer_, beside_}) {
        connect(chooser, &QComboBox::activated, this,
                [this] { showLayers(layer_->currentData().toString(), beside_->currentData().toString()); });
    }
    connect(outer_, &QSlider::valueChanged, this, &ResultPanel::scheduleRefresh);
    connect(atCursor_, &QCheckBox::toggled, this, &ResultPanel::scheduleRefresh);
    connect(&workbench.replays, &ReplayService::inspectionMoved, this, [this] {
        if (inspects()) scheduleRefresh();
    });
    connect(tools_, &ImageTools::appearanceChanged, this, [this] {
        source_ = {};
        scheduleRefresh();
    });
    connect(play_, &QAction::toggled, this, [this](bool playing) {
        play_->setIcon(iconOf(playing ? Glyph::Pause : Glyph::Run));
        if (playing && outer_->value() == outer_->maximum()) outer_->setValue(0);
        playing ? playTimer_.start(250) : playTimer_.stop();
    });
    connect(&workbench.others, &OtherImages::stateChanged, this, &ResultPanel::scheduleRefresh);
    connect(doubts_, &DoubtList::chosen, this, &ResultPanel::applyRemedy);
    connect(marker_, &MaterialMarker::measured, this, &ResultPanel::applyRemedy);
    connect(shrunk_, &QLabel::linkActivated, this, &ResultPanel::showTrueAmounts);
    connect(&playTimer_, &QTimer::timeout, this, &ResultPanel::play);
}

void ResultPanel::layOut(QAction* enlarge) {
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    auto* images = new QWidget;
    QVBoxLayout* imageLayout = column(images, 0, 2);
    imageLayout->addWidget(canvas_, 1);
    imageLayout->addWidget(tools_);
    imageLayout->addWidget(marker_);
    for (QWidget* page : std::initializer_list<QWidget*>{images, signalPlot_, variables_}) pages_->addWidget(page);

    QVBoxLayout* layout = column(this, 8, 4);
    QHBoxLayout* choosers = row({layer_, beside_, tools_->toolChooser(), makeButton(enlarge)});
    choosers->setSpacing(4);
    choosers->setStretchFactor(layer_, 1);
    choosers->setStretchFactor(beside_, 1);
    layout->addLayout(choosers);
    layout->addWidget(doubts_);
    layout->addWidget(pages_, 1);
    layout->addLayout(row({makeButton(play_), outer_, moment_, atCursor_}));
    layout->addWidget(quality_);
    layout->addWidget(shrunk_);
    quality_->setTextFormat(Qt::RichText);
    shrunk_->setTextFormat(Qt::RichText);
    shrunk_->setTextInteractionFlags(Qt::LinksAccessibleByMouse | Qt::LinksAccessibleByKeyboard);
}

void ResultPanel::play() {
    if (workbench().replays.isBusy()) return;
    outer_->setValue(outer_->value() + 1);
    if (outer_->value() == outer_->maximum()) play_->setChecked(false);
}

void ResultPanel::applyRemedy(const Options& remedy) {
    if (remedy == Options() || workspace().run() == nullptr) return emit scanSettingsWanted();
    Request request = workspace().run()->setup.request;
    for (const auto& [name, value] : remedy) request.change(name, value);
    solveBeside(request);
}

void ResultPanel::showTrueAmounts() {
    Request request = workspace().run()->setup.request;
    for (const char* name : {"rho", "eta", "separation"}) request.change(name, std::nullopt);
    request.change("penalty", "tv");
    solveBeside(request);
}

void ResultPanel::showShrinking(const Run* run) {
    shrunk_->hide();
    if (run == nullptr) return;
    for (const Notice& notice : run->setup.description.notices) {
        if (notice.kind != Notice::Kind::ShrunkMaterial) continue;
        shrunk_->setText(
            tr("The paper's penalty shrinks %1 to about %2%. <a href=\"true\">Show the true amounts</a>")
                .arg(qString(notice.values.text("material")).toHtmlEscaped())
                .arg(notice.values.real("percent")));
        shrunk_->show();
    }
}

void ResultPanel::solveBeside(const Request& request) {
    wanted_ = {qString(layers::solution), qString(LayerCatalogue::keyOf(*workspace().selected()))};
    workbench().runs.startOrSelect(request);
}

void ResultPanel::showLayers(const QString& main, const QString& beside) {
    wanted_ = {main, beside};
    scheduleRefresh();
}

QStringList ResultPanel::shownLayers() const {
    QStringList names{layer_->currentText()};
    if (beside_->currentIndex() > 0) names << beside_->currentText();
    return names;
}

QStringList ResultPanel::offeredLayers() const {
    QStringList names;
    for (int index = 0; index < layer_->count(); ++index) names << layer_->itemText(index);
    return names;
}

bool ResultPanel::inspects() const {
    return atCursor_->isChecked() || std::ranges::any_of(wanted_, [](const QString& key) {
               return LayerCatalogue::needsInspection(key.toStdString());
           });
}

void ResultPanel::updateSlider(const Run& run) {
    const QSignalBlocker quiet(outer_);
    const bool followsNewest = outer_->value() == outer_->maximum() && !play_->isChecked();
    outer_->setMaximum(run.frames.rbegin()->first);
    if (followsNewest) outer_->setValue(outer_->maximum());
    outer_->setEnabled(!inspects());
    setAvailable(play_, !inspects(), tr("The images follow the plot's cursor"));
    moment_->setMinimumWidth(fontMetrics().horizontalAdvance(tr("outer %1").arg(88)) + 10);
}

void ResultPanel::updateChoosers(const LayerCatalogue& catalogue) {
    const auto entries = catalogue.entries();
    std::array shown = wanted_;
    // Until the user chooses, a lone image has its truth beside it.
    if (shown[0].isEmpty() && catalogue.hasLoneTruthImage()) shown[1] = qString(layers::truth);
    for (QComboBox* chooser : {layer_, beside_}) {
        QList<std::pair<QString, QString>> items;
        if (chooser == beside_) items.emplaceBack(QString(), tr("alone"));
        for (const auto& [key, name] : entries) items.emplaceBack(qString(key), qString(name));
        setItems(*chooser, items);
        // A lesson knows another run by its name, and not by its key.
        const QString& wanted = shown.at(chooser == beside_ ? 1 : 0);
        chooser->setCurrentIndex(std::max({0, chooser->findData(wanted), chooser->findText(wanted)}));
    }
}

void ResultPanel::refresh() {
    const Run* run = workspace().run();
    const Description none;
    const Description& description = run != nullptr ? run->setup.description : none;
    doubts_->setDoubts(description.doubts, description.remedies);
    marker_->setRun(run);
    showShrinking(run);
    if (run == nullptr || run->frames.empty()) {
        source_ = {};
        present(std::nullopt, {});
        return showQuality({});
    }
    if (std::exchange(problemTitle_, run->setup.description.title) != problemTitle_) {
        tools_->forgetLevels();
        canvas_->resetView();
        outer_->setValue(outer_->maximum());
    }
    updateSlider(*run);

    const Replay* inspected = inspects() ? workbench().replays.inspected() : nullptr;
    // While a replay is on its way, the last pictures stay.
    if (inspects() && inspected == nullptr && workbench().replays.isBusy()) return;
    const auto hasEnded = [](const KeptRun& kept) { return kept.run.summary.has_value(); };
    Source source{inspected != nullptr ? nullptr : workbench().replays.frame(outer_->value()),
                  run->references,
                  {},
                  wanted_,
                  std::ranges::count_if(workspace().study().runs, hasEnded)};
    if (inspected != nullptr) source.inspected = {workspace().selected()->id, inspected->id, *inspected->inspected};
    if (inspected == nullptr && !source.frame)
        return moment_->setText(workbench().replays.isBusy() ? tr("replaying…") : tr("not kept"));

    const LayerCatalogue catalogue(workspace().study(),
                                   inspected != nullptr ? inspected->inspectedFields : *source.frame);
    updateChoosers(catalogue);
    if (std::exchange(source_, source) != source)
        present(catalogue, inspected != nullptr ? inspected->culprits : std::vector<Culprit>());
    inspected != nullptr ? describeInspected(*inspected) : describeOuter(*run);
    fetchClassical(catalogue);
}

void ResultPanel::describeInspected(const Replay& replay) {
    moment_->setText(tr("outer %1, inner %2").arg(replay.id.outer).arg(*replay.inspected));
    const bool marks =
        std::ranges::any_of(canvas_->tiles(), [](const ImageTile& tile) { return !tile.marks.empty(); });
    quality_->setText(richText(
        marks ? tr("The ring marks the pixel that sets M_x or M_s, and a square the one that blocks the step.")
              : tr("What stopping at this inner iteration would have given.")));
}

void ResultPanel::describeOuter(const Run& run) {
    moment_->setText(tr("outer %1").arg(outer_->value()));
    const auto outer = static_cast<std::size_t>(outer_->value());
    std::vector<Figure> figures = outer < run.quality.size() ? run.quality[outer] : std::vector<Figure>();
    for (const Figure& classical : classicalErrors(run)) {
        if (classical.name == layer_->currentText().toStdString() ||
            classical.name == beside_->currentText().toStdString())
            figures.push_back(Figure::of(
                classical.kind, classical.channel + " by " + classical.name.substr(0, classical.name.find(',')),
                classical.value));
    }
    showQuality(figures);
    if (quality_->text().isEmpty()) showFit(run, outer_->value() == outer_->maximum());
}

void ResultPanel::fetchClassical(const LayerCatalogue& catalogue) {
    const auto isMissing = [&](const QComboBox* chooser) {
        const std::string key = chooser->currentData().toString().toStdString();
        return layers::isClassical(key) && catalogue.fieldsOf(key).empty();
    };
    if (!isMissing(layer_) && !isMissing(beside_)) return;
    if (!workspace().run()->summary) return quality_->setText(tr("FBP and SIRT follow once the run has ended."));
    workbench().others.addClassical();
    if (workbench().others.isAddingClassical()) quality_->setText(tr("Reconstructing by FBP and SIRT…"));
}

void ResultPanel::showFit(const Run& run, bool isLast) {
    QStringList parts;
    if (run.setup.inForce.has("slice")) parts << tr("Slice %1.").arg(run.setup.inForce.integer("slice"));
    if (run.misfit && isLast) parts << tr("The misfit is %1% of the data.").arg(100 * *run.misfit, 0, 'f', 1);
    if (std::ranges::any_of(shownFields_, [](const Field& field) { return field.seenRadius > 0; }))
        parts << tr("Only what lies inside the dashed circle was seen from every direction.");
    quality_->setText(parts.join(u' '));
}

void ResultPanel::present(const std::optional<LayerCatalogue>& catalogue, const std::vector<Culprit>& culprits) {
    std::vector<ImageTile> tiles;
    shownFields_.clear();
    for (const QComboBox* chooser : {layer_, beside_}) {
        if (!catalogue) break;
        const std::string key = chooser->currentData().toString().toStdString();
        std::ranges::move(catalogue->tilesOf(key, tools_->colourMap()), std::back_inserter(tiles));
        std::ranges::move(catalogue->fieldsOf(key), std::back_inserter(shownFields_));
    }
    for (ImageTile& tile : tiles) {
        std::ranges::copy_if(culprits, std::back_inserter(tile.marks), [&](const Culprit& each) {
            return each.layer == tile.field.layer && each.channel == tile.field.channel;
        });
    }
    tools_->applyLevels(tiles);
    const bool hasImages = !tiles.empty() || shownFields_.empty();
    canvas_->setTiles(std::move(tiles),
                      catalogue ? qString(workspace().run()->setup.description.lengthUnit) : QString());
    tools_->refresh();
    tools_->toolChooser()->setVisible(hasImages);
    if (hasImages) return pages_->setCurrentIndex(0);

    const Description& description = workspace().run()->setup.description;
    if (shownFields_.size() == 1 && shownFields_.front().values.size() == description.variableNames.size() &&
        !LayerCatalogue::needsInspection(shownFields_.front().layer)) {
        return showVariables(shownFields_.front());
    }
    signalPlot_->setModel(signalPlot(shownFields_, catalogue->fieldsOf(layers::truth)));
    pages_->setCurrentWidget(signalPlot_);
}

void ResultPanel::showVariables(const Field& values) {
    const bool solvesNothing = values.layer == layers::solution && workspace().run()->hasNoOptimum();
    variables_->setContents(
        {tr("Variable"), solvesNothing ? tr("Iterate, no solution") : qString(values.layer)},
        static_cast<int>(values.values.size()), 1,
        [names = workspace().run()->setup.description.variableNames, numbers = values.values](int row, int column) {
            const auto index = static_cast<std::size_t>(row);
            return column == 0 ? qString(names[index]) : QString::number(numbers[index], 'g', 6);
        });
    pages_->setCurrentWidget(variables_);
}

void ResultPanel::showQuality(const std::vector<Figure>& figures) {
    // A row for each channel and a column for each name, in the order in which they first come.
    QStringList names;
    QStringList channels;
    std::map<std::pair<QString, QString>, QString> cells;
    for (const Figure& figure : figures) {
        names << qString(figure.name);
        channels << qString(figure.channel);
        cells[{channels.back(), names.back()}] = figure.kind == Figure::Kind::Misclassified
                                                     ? QString::number(100 * figure.value, 'f', 1) + "%"
                                                     : shortNumber(figure.value);
    }
    names.removeDuplicates();
    channels.removeDuplicates();
    QString table = "<table width=100%><tr><td></td>";
    for (const QString& name : names) table += "<td align=right>" + name.toHtmlEscaped() + "</td>";
    for (const QString& channel : channels) {
        table += "</tr><tr><td>" + channel.toHtmlEscaped() + "</td>";
        for (const QString& name : names) table += "<td align=right>" + cells[{channel, name}] + "</td>";
    }
    quality_->setText(figures.empty() ? QString() : table + "</tr></table>");
}

Animation ResultPanel::animation() const {
    if (pages_->currentIndex() != 0 || canvas_->tiles().empty() || inspects()) return {};
    std::vector<std::pair<int, SharedFields>> moments(workspace().run()->frames.begin(),
                                                      workspace().run()->frames.end());
    const std::ptrdiff_t stride = (std::ssize(moments) + Animation::mostFrames - 1) / Animation::mostFrames;
    std::erase_if(moments,
                  [&, last = moments.back().first](const auto& each) { return (last - each.first) % stride != 0; });
    const auto frame = [this, moments, study = workspace().study(), shown = canvas_->tiles(),
                        map = tools_->colourMap(),
                        keys = std::array{layer_->currentData(), beside_->currentData()}](int number) {
        const auto& [outer, fields] = moments.at(static_cast<std::size_t>(number));
        std::vector<ImageTile> tiles;
        for (const QVariant& key : keys)
            std::ranges::move(LayerCatalogue(study, *fields).tilesOf(key.toString().toStdString(), map),
                              std::back_inserter(tiles));
        for (std::size_t k = 0; k < std::min(tiles.size(), shown.size()); ++k) {
            tiles[k].range = shown[k].range;
            tiles[k].overlaidRange = shown[k].overlaidRange;
        }
        for (ImageTile& tile : tiles) tile.colourIn();
        if (!tiles.empty()) tiles.front().title += tr(", outer %1").arg(outer);
        return canvas_->drawingOf(tiles);
    };
    return {static_cast<int>(moments.size()), frame};
}

std::optional<Drawing> ResultPanel::drawing() const {
    if (pages_->currentWidget() == signalPlot_) return signalPlot_->drawing();
    return canvas_->tiles().empty() ? std::nullopt : std::optional(canvas_->drawing());
}

}  // namespace ipmscope
