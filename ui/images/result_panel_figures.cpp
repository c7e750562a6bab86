#include "ui/images/result_panel.hpp"

#include <QComboBox>
#include <QStackedWidget>

#include "core/study/reports/equal_work.hpp"
#include "core/support/text.hpp"
#include "ui/plots/plot_stack.hpp"

namespace ipmscope {
namespace {

/// Evenly, and with the last.
template <class Moment>
std::vector<Moment> thinnedToFrames(const std::vector<Moment>& all) {
    const std::size_t stride = (all.size() + Animation::mostFrames - 1) / Animation::mostFrames;
    std::vector<Moment> kept;
    for (std::size_t k = (all.size() - 1) % stride; k < all.size(); k += stride) kept.push_back(all[k]);
    return kept;
}

std::vector<ImageTile> colouredLike(std::vector<ImageTile> tiles, const std::vector<ImageTile>& shown) {
    for (std::size_t k = 0; k < std::min(tiles.size(), shown.size()); ++k) {
        tiles[k].range = shown[k].range;
        tiles[k].overlaidRange = shown[k].overlaidRange;
    }
    for (ImageTile& tile : tiles) tile.colourIn();
    return tiles;
}

}  // namespace

QString ResultPanel::headingAt(long long work) const {
    return (work == 1 ? tr("%1 after at most %2 inner iteration") : tr("%1 after at most %2 inner iterations"))
        .arg(layer_->currentText(), qString(grouped(work)));
}

std::optional<Drawing> ResultPanel::drawing() const {
    if (pages_->currentWidget() == signalPlot_) return signalPlot_->drawing();
    if (canvas_->tiles().empty()) return std::nullopt;
    return canvas_->drawingOf(canvas_->tiles(), source_.pair ? headingAt(source_.pair->work) : QString());
}

Animation ResultPanel::animationAtWork() const {
    const PairAtWork& shown = *source_.pair;
    const KeptRun* own = workspace().find(shown.runs[0].id);
    const KeptRun* other = workspace().find(shown.runs[1].id);
    if (own == nullptr || other == nullptr) return {};
    std::vector<PairAtWork> moments;
    for (const long long work : stagesOfWork(own->run, other->run, shown.work)) {
        const auto after = [&](const KeptRun& kept) {
            const int outer = outerWithin(kept.run, work);
            return RunAtWork{kept.id, outer, {outer, kept.run.frames.at(outer)}};
        };
        moments.push_back({work, {after(*own), after(*other)}});
    }
    moments.push_back(shown);
    moments = thinnedToFrames(moments);
    return {static_cast<int>(moments.size()),
            [this, moments, study = workspace().study(), tiles = canvas_->tiles(), map = tools_->colourMap(),
             layer = layer_->currentData().toString().toStdString()](int number) {
                const PairAtWork& pair = moments.at(static_cast<std::size_t>(number));
                return canvas_->drawingOf(colouredLike(tilesAtWork(study, pair, layer, map), tiles),
                                          headingAt(pair.work));
            }};
}

Animation ResultPanel::animation() const {
    if (pages_->currentWidget() != canvas_ || canvas_->tiles().empty()) return {};
    if (source_.pair) return animationAtWork();
    if (inspects()) return {};
    const auto& frames = workspace().run()->frames;
    const auto moments = thinnedToFrames(std::vector<std::pair<int, SharedFields>>(frames.begin(), frames.end()));
    const auto frame = [this, moments, study = workspace().study(), shown = canvas_->tiles(),
                        map = tools_->colourMap(),
                        keys = std::array{layer_->currentData(), beside_->currentData()}](int number) {
        const auto& [outer, fields] = moments.at(static_cast<std::size_t>(number));
        std::vector<ImageTile> tiles;
        for (const QVariant& key : keys)
            std::ranges::move(
                LayerCatalogue(study, study.selected, *fields).tilesOf(key.toString().toStdString(), map),
                std::back_inserter(tiles));
        if (!tiles.empty()) tiles.front().title += tr(", outer %1").arg(outer);
        return canvas_->drawingOf(colouredLike(std::move(tiles), shown));
    };
    return {static_cast<int>(moments.size()), frame};
}

}  // namespace ipmscope
