#include "ui/images/result_panel.hpp"

#include <QStackedWidget>

#include "core/study/reports/equal_work.hpp"
#include "ui/images/signal_plot.hpp"
#include "ui/plots/plot_stack.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

std::string keyChosenIn(const QComboBox* chooser) {
    return chooser->currentData().toString().toStdString();
}

/// `wanted` is a key, or since a lesson knows another run by its name, a text.
void fillChooser(QComboBox& chooser, const std::vector<LayerEntry>& entries, const QString& wanted) {
    QList<std::pair<QString, QString>> items;
    for (const LayerEntry& entry : entries) items.emplaceBack(qString(entry.key), qString(entry.name));
    setItems(chooser, items);
    for (int index = 0; const LayerEntry& entry : entries)
        chooser.setItemData(index++, plainTooltip(entry.meaning), Qt::ToolTipRole);
    chooser.setCurrentIndex(std::max({0, chooser.findData(wanted), chooser.findText(wanted)}));
    const auto shown = static_cast<std::size_t>(chooser.currentIndex());
    if (shown < entries.size())
        chooser.setToolTip(
            plainTooltip(chooser.accessibleName() + ": " + chooser.currentText() + ".\n" + entries[shown].meaning));
}

}  // namespace

ResultPanel::ResultPanel(Workbench& workbench, QAction* enlarge)
    : View(workbench),
      enlarge_(enlarge),
      equalWork_(new QAction(tr("Compare at equal work"), this)),
      layer_(makeChooser("layer", tr("What to show"))),
      beside_(makeChooser("beside", tr("What to show beside the first image"))),
      doubts_(new DoubtList("doubts", true)),
      pages_(new QStackedWidget),
      canvas_(new ImageCanvas("images")),
      tools_(new ImageTools(workbench.workspace, {canvas_})),
      marker_(new MaterialMarker(*canvas_)),
      signalPlot_(new PlotStack("signals", tr("The solution as signals"))),
      variables_(new TextTable("variables", tr("The variables by name"))),
      moments_(new MomentBar([&workbench] { return workbench.replays.isBusy(); })),
      remarks_(new ImageRemarks),
      footer_(new QStackedWidget),
      pair_(workbench) {
    equalWork_->setObjectName("equal-work");
    equalWork_->setCheckable(true);
    equalWork_->setToolTip(
        plainTooltip(tr("Show two runs side by side after the same number of inner iterations. Finished runs reach "
                        "much the same image, so this is where the effect of ε can be seen. If there is no other "
                        "run on this problem, one is started.")));
    layOut();
    connectParts();
}

void ResultPanel::showLayers(const QString& main, const QString& beside, std::optional<int> work) {
    wanted_ = {main, beside};
    equalWork_->setChecked(work.has_value());
    pair_.reset(work);
    scheduleRefresh();
}

void ResultPanel::compareAtWork(std::optional<int> work) {
    equalWork_->setChecked(true);
    pair_.reset(work);
    wantsPartner_ = true;
    scheduleRefresh();
}

QStringList ResultPanel::shownLayers() const {
    QStringList names{layer_->currentText()};
    if (!keyChosenIn(beside_).empty()) names << beside_->currentText();
    return names;
}

std::optional<int> ResultPanel::shownWork() const {
    return source_.pair ? std::optional(static_cast<int>(source_.pair->work)) : std::nullopt;
}

QStringList ResultPanel::offeredLayers() const {
    QStringList names;
    for (int index = 0; index < layer_->count(); ++index) names << layer_->itemText(index);
    return names;
}

bool ResultPanel::inspects() const {
    const auto needsIt = [](const QString& key) { return LayerCatalogue::needsInspection(key.toStdString()); };
    return !equalWork_->isChecked() && (moments_->followsCursor() || std::ranges::any_of(wanted_, needsIt));
}

void ResultPanel::refresh() {
    const Run* run = workspace().run();
    const Description none;
    const Description& description = run != nullptr ? run->setup.description : none;
    doubts_->setDoubts(description.doubts, description.remedies);
    marker_->setRun(run);
    remarks_->showShrinking(run);
    const bool hasFrames = run != nullptr && !run->frames.empty();
    const bool canPair = hasFrames && spendsWorkOnImages(*run);
    equalWorkButton_->setVisible(canPair);
    if (hasFrames && !canPair) equalWork_->setChecked(false);
    moments_->setVisible(hasFrames);
    tools_->setReferences(hasFrames ? run->references : nullptr);
    if (hasFrames) {
        showRun(*workspace().selected());
        measureRegions(*workspace().selected());
    } else {
        source_ = {};
        shownFields_.clear();
        showTiles({});
        remarks_->setNote({});
        remarks_->showFigures({});
    }
    arrange();
}

void ResultPanel::showRun(const KeptRun& kept) {
    const Run& run = kept.run;
    if (std::exchange(problemTitle_, run.setup.description.title) != run.setup.description.title) {
        tools_->forgetLevels();
        canvas_->resetView();
        // With the plots out of sight, a solve that was chosen in another problem is forgotten.
        followsSolve_ = followsSolve_ && !enlarge_->isChecked();
        moments_->goToEnd();
    }
    moments_->offerCursor(!equalWork_->isChecked() && !enlarge_->isChecked() && run.setup.can().rebuild &&
                          !run.setup.inForce.is("method", "direct"));
    const KeptRun* beside = LayerCatalogue::runOf(workspace().study(), wanted_[1].toStdString());
    const KeptRun* partner = equalWork_->isChecked() ? pair_.partner(beside) : nullptr;
    const auto idOf = [](const KeptRun* each) { return each != nullptr ? each->id : 0; };
    workspace().setPartners({idOf(beside), idOf(partner), partner != nullptr ? pair_.usualPartner() : 0});
    if (partner != nullptr) return showPair(*partner);

    const Replay* inspected = inspects() ? workbench().replays.inspected() : nullptr;
    if (inspected != nullptr) return showInspected(*inspected);
    // While a replay is on its way, the last pictures stay.
    if (inspects() && workbench().replays.isBusy()) return;
    showOuter(kept);
    if (equalWork_->isChecked()) offerPartner(run);
}

bool ResultPanel::takeSource(Source source) {
    source.references = workspace().run()->references;
    source.layers = {layer_->currentData().toString(), beside_->currentData().toString()};
    source.revision = revision_;
    return std::exchange(source_, source) != source;
}

void ResultPanel::showOuter(const KeptRun& kept) {
    const SolveTrace* solve = followsSolve_ ? workspace().solve() : nullptr;
    moments_->showOuters(kept.run.frames.rbegin()->first, kept.run.summary.has_value(),
                         solve != nullptr ? std::optional(solve->context.id.outer) : std::nullopt);
    const auto frame = workbench().replays.frameOf(kept, moments_->outer(), ReplayService::Asker::Image);
    if (!frame)
        return remarks_->setNote(
            tr("Recomputing outer iteration %1; this image is out of date.").arg(moments_->outer()));
    const LayerCatalogue catalogue(workspace().study(), workspace().study().selected, *frame->fields);
    updateChoosers(catalogue);
    if (takeSource({.frame = frame->fields})) present(catalogue);
    showQuality(kept.run, frame->outer);
    noteOuter(kept.run, frame->outer);
    fetchLayers(catalogue);
}

void ResultPanel::showInspected(const Replay& replay) {
    moments_->showInspected(replay.id.outer, *replay.inspected);
    const LayerCatalogue catalogue(workspace().study(), workspace().study().selected, replay.inspectedFields);
    updateChoosers(catalogue);
    if (takeSource({.inspected = {workspace().selected()->id, replay.id, *replay.inspected}}))
        present(catalogue, replay.culprits);
    const bool marks =
        std::ranges::any_of(canvas_->tiles(), [](const ImageTile& tile) { return !tile.marks.empty(); });
    remarks_->setNote(marks ? tr("The ring marks the largest change, and a square the pixel that blocks the step.")
                            : tr("What stopping the selected solve at the plot's cursor would have given."));
    remarks_->showFigures({});
    fetchLayers(catalogue);
}

void ResultPanel::showPair(const KeptRun& partner) {
    wantsPartner_ = false;
    const Study& study = workspace().study();
    const Run& run = *workspace().run();
    const auto firstStep = [](const Run& each) {
        return each.outers[each.outers.size() > 1 ? 1 : 0].innerIterations;
    };
    moments_->showWork(pair_.work(partner), std::max(1LL, std::min(firstStep(run), firstStep(partner.run))),
                       std::max(run.innerIterations(), partner.run.innerIterations()));
    const bool isSettling = pair_.isSettling() && source_.pair && source_.pair->runs[1].id == partner.id;
    const std::optional<PairAtWork> pair = pair_.atWork(partner);
    if (!pair) return remarks_->setNote(tr("Recomputing the images at this work; these are out of date."));
    // Or each new run of a drag would flash its first, blank images. The captions still name what is shown.
    if (isSettling && pair->runs[0].isBehind) return;

    updateChoosers(LayerCatalogue(study, study.selected, *pair->runs[0].frame.fields), &partner);
    if (takeSource({.pair = pair})) {
        std::vector<ImageTile> tiles = tilesAtWork(study, *pair, keyChosenIn(layer_), tools_->colourMap());
        shownFields_.clear();
        for (const ImageTile& tile : tiles) {
            shownFields_.push_back(tile.field);
            if (tile.overlaid) shownFields_.push_back(*tile.overlaid);
        }
        showTiles(std::move(tiles));
    }
    remarks_->showFigures({});
    if (!isSettling) remarks_->setNote(noteAtWork(study, *pair));
}

void ResultPanel::offerPartner(const Run& run) {
    const bool canSolve = run.setup.can().rebuild;
    if (!workbench().runs.isBusy() && std::exchange(wantsPartner_, false) && canSolve && run.ranToItsEnd())
        pair_.startPartner();
    if (workbench().runs.isBusy()) return remarks_->setNote(tr("Waiting for a second run on this problem…"));
    remarks_->setNote(tr("There is no other run on this problem to compare with."),
                      canSolve ? tr("Solve it with %1").arg(qString(pair_.ruleOfNewPartner())) : QString(), [this] {
                          if (workspace().run() != nullptr) pair_.startPartner();
                      });
}

void ResultPanel::updateChoosers(const LayerCatalogue& catalogue, const KeptRun* partner) {
    if (partner != nullptr) {
        const bool overlays = wanted_[0].isEmpty() && !canvas_->hasRoomForTwoPairs();
        fillChooser(*layer_, catalogue.changingEntries(), overlays ? qString(LayerCatalogue::overlay) : wanted_[0]);
        return fillChooser(*beside_, catalogue.partnerEntries(), qString(LayerCatalogue::keyOf(*partner)));
    }
    std::vector<LayerEntry> entries = catalogue.entries();
    fillChooser(*layer_, entries, wanted_[0]);
    entries.insert(entries.begin(), {{},
                                     tr("Nothing beside it").toStdString(),
                                     tr("Choose a second layer or another run, to see both with one zoom.")});
    // Until the user chooses, a lone image has its truth beside it.
    fillChooser(*beside_, entries,
                wanted_[0].isEmpty() && catalogue.hasLoneTruthImage() ? qString(layers::truth) : wanted_[1]);
}

void ResultPanel::showQuality(const Run& run, int outer) {
    const auto index = static_cast<std::size_t>(outer);
    std::vector<Figure> figures = index < run.quality.size() ? run.quality[index] : std::vector<Figure>();
    for (const Figure& classical : classicalErrors(run)) {
        if (classical.name == keyChosenIn(layer_) || classical.name == keyChosenIn(beside_))
            figures.push_back(Figure::of(
                classical.kind, classical.channel + " by " + classical.name.substr(0, classical.name.find(',')),
                classical.value));
    }
    if (!figures.empty()) return remarks_->showFigures(figures);
    remarks_->showFit(run, outer == run.frames.rbegin()->first,
                      std::ranges::any_of(shownFields_, [](const Field& field) { return field.seenRadius > 0; }));
}

void ResultPanel::noteOuter(const Run& run, int outer) {
    if (outer != moments_->outer()) {
        return remarks_->setNote(tr("This is outer iteration %1. Number %2 was not kept, and cannot be made again.")
                                     .arg(outer)
                                     .arg(moments_->outer()));
    }
    const auto follow = [this](bool follows) {
        followsSolve_ = follows;
        moments_->goToEnd();
        scheduleRefresh();
    };
    const SolveTrace* solve = workspace().solve();
    if (solve != nullptr && workspace().isSolvePicked() && solve->context.id.outer == outer) {
        return remarks_->setNote(tr("After the selected solve's outer iteration."),
                                 moments_->isAtEnd() ? QString() : tr("Show the end"), [follow] { follow(false); });
    }
    if (solve != nullptr && workspace().isSolvePicked() && !enlarge_->isChecked()) {
        return remarks_->setNote(
            tr("Not at the selected solve."),
            followsSolve_ ? QString() : tr("Show outer iteration %1").arg(solve->context.id.outer),
            [follow] { follow(true); });
    }
    if (outer == 0 && run.summary) return remarks_->setNote(tr("The starting point, before any step."));
    const bool isFinal = run.summary && moments_->isAtEnd() && spendsWorkOnImages(run) && !isLow();
    if (!isFinal) return remarks_->setNote({});
    const KeptRun* other = naturalPartner(workspace().study());
    const QString agreement = other != nullptr ? agreementText(workspace().study(), *other, true) : QString();
    remarks_->setNote(!agreement.isEmpty() || enlarge_->isChecked() ? agreement
                                                                    : tr("The image at the end of the run."));
}

void ResultPanel::fetchLayers(const LayerCatalogue& catalogue) {
    if ((keyChosenIn(layer_) == layers::pixelNoise || keyChosenIn(beside_) == layers::pixelNoise) &&
        catalogue.fieldsOf(layers::pixelNoise).empty())
        remarks_->setNote(workbench().meter.addPixelNoise(*workspace().selected()));
    const auto isMissing = [&](const QComboBox* chooser) {
        return layers::isClassical(keyChosenIn(chooser)) && catalogue.fieldsOf(keyChosenIn(chooser)).empty();
    };
    if (!isMissing(layer_) && !isMissing(beside_)) return;
    if (!workspace().run()->summary) return remarks_->setNote(tr("FBP and SIRT follow once the run has ended."));
    workbench().others.addClassical();
    if (workbench().others.isAddingClassical()) remarks_->setNote(tr("Reconstructing by FBP and SIRT…"));
}

void ResultPanel::showTiles(std::vector<ImageTile> tiles) {
    const bool hasImages = !tiles.empty();
    tools_->applyTo(tiles, *canvas_);
    canvas_->setTiles(std::move(tiles),
                      hasImages ? qString(workspace().run()->setup.description.lengthUnit) : QString());
    tools_->refresh();
    tools_->toolChooser()->setVisible(hasImages);
    if (hasImages || shownFields_.empty()) pages_->setCurrentWidget(canvas_);
}

void ResultPanel::present(const LayerCatalogue& catalogue, const std::vector<Culprit>& culprits) {
    std::vector<ImageTile> tiles;
    shownFields_.clear();
    for (const QComboBox* chooser : {layer_, beside_}) {
        std::ranges::move(catalogue.tilesOf(keyChosenIn(chooser), tools_->colourMap()), std::back_inserter(tiles));
        std::ranges::move(catalogue.fieldsOf(keyChosenIn(chooser)), std::back_inserter(shownFields_));
    }
    for (ImageTile& tile : tiles) {
        std::ranges::copy_if(culprits, std::back_inserter(tile.marks), [&](const Culprit& each) {
            return each.layer == tile.field.layer && each.channel == tile.field.channel;
        });
    }
    showTiles(std::move(tiles));
    if (!canvas_->tiles().empty() || shownFields_.empty()) return;

    const Description& description = workspace().run()->setup.description;
    if (shownFields_.size() == 1 && shownFields_.front().values.size() == description.variableNames.size() &&
        !LayerCatalogue::needsInspection(shownFields_.front().layer)) {
        return showVariables(shownFields_.front());
    }
    signalPlot_->setModel(signalPlot(shownFields_, catalogue.fieldsOf(layers::truth)));
    pages_->setCurrentWidget(signalPlot_);
}

void ResultPanel::showVariables(const Field& values) {
    const Run& run = *workspace().run();
    QString heading = qString(values.layer);
    if (values.layer == layers::solution && source_.frame != run.lastFrame()) heading = tr("Iterate");
    if (values.layer == layers::solution && run.hasNoOptimum()) heading = tr("Iterate, no solution");
    variables_->setContents(
        {tr("Variable"), heading}, static_cast<int>(values.values.size()), 1,
        [names = run.setup.description.variableNames, numbers = values.values](int row, int column) {
            const auto index = static_cast<std::size_t>(row);
            return column == 0 ? qString(names[index]) : QString::number(numbers[index], 'g', 6);
        });
    pages_->setCurrentWidget(variables_);
}

}  // namespace ipmscope
