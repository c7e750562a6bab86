#include "ui/images/run_pair.hpp"

#include "core/study/reports/comparison.hpp"
#include "core/study/reports/equal_work.hpp"
#include "core/support/text.hpp"
#include "ui/images/layer_catalogue.hpp"

namespace ipmscope {
namespace {

std::size_t placeOfRun(const Study& study, int id) {
    return static_cast<std::size_t>(std::ranges::find(study.runs, id, &KeptRun::id) - study.runs.begin());
}

QString stateAtWork(const Run& run, const RunAtWork& shown) {
    if (shown.frame.outer != shown.dueOuter) return QObject::tr("nearest kept");
    if (shown.isBehind) return QObject::tr("so far");
    if (!run.summary || shown.dueOuter != run.outers.back().outer) return {};
    if (run.isOptimal()) return QObject::tr("finished");
    return run.ranToItsEnd() ? QObject::tr("failed") : QObject::tr("stopped");
}

QString spentText(const Run& run, int outer) {
    if (outer == 0) return QObject::tr("no step done yet");
    const OuterRecord& record = run.outers[std::min(static_cast<std::size_t>(outer), run.outers.size() - 1)];
    return QObject::tr("outer %1, %2 inner").arg(outer).arg(qString(grouped(record.innerIterations)));
}

QString subjectText(const Run& run, int outer, const ImageTile& tile) {
    const auto index = static_cast<std::size_t>(outer);
    QStringList errors;
    for (const Figure& figure : index < run.quality.size() ? run.quality[index] : std::vector<Figure>()) {
        if (figure.kind == Figure::Kind::Error && (tile.overlaid || figure.channel == tile.field.channel))
            errors << shortNumber(figure.value);
    }
    QStringList subject;
    if (!tile.overlaid) subject << qString(tile.field.channel);
    if (!errors.isEmpty()) subject << QObject::tr("L2 error ") + errors.join(", ");
    return subject.join(", ");
}

/// "Within" must hold, so it is rounded up, and to no less than single precision can tell.
QString percentAtMost(double share) {
    const double percent = std::max(100 * share, 1e-4);
    const double unit = std::pow(10, std::floor(std::log10(percent)));
    return QString::number(std::ceil(percent / unit - 1e-9) * unit, 'f', std::max(0, -qRound(std::log10(unit)))) +
           u'%';
}

}  // namespace

void RunPair::reset(std::optional<long long> work) {
    work_ = work;
    partnerId_ = 0;
}

const KeptRun* RunPair::partner(const KeptRun* chosen) {
    const Workspace& workspace = workbench_.workspace;
    const Run& run = *workspace.run();
    if (chosen != nullptr && chosen != workspace.selected() && haveLikeImages(run, chosen->run)) return chosen;
    const KeptRun* known = workspace.find(partnerId_);
    // As when a drag passes over the partner's own value; it is the partner again afterwards.
    if (known == workspace.selected()) return naturalPartner(workspace.study());
    if (known != nullptr && !poseSameProblem(run.setup, known->run.setup)) {
        work_.reset();
    } else if (known != nullptr && !known->hidden && haveLikeImages(run, known->run)) {
        return known;
    }
    known = naturalPartner(workspace.study());
    partnerId_ = known != nullptr ? known->id : 0;
    return known;
}

std::string RunPair::ruleOfNewPartner() const {
    return workbench_.workspace.run()->setup.inForce.is("rule", "fixtol") ? "indicators" : "fixtol";
}

void RunPair::startPartner() {
    const Setup& setup = workbench_.workspace.run()->setup;
    workbench_.runs.enqueue({.request = setup.request.with({{"rule", ruleOfNewPartner()}}),
                             .data = setup.data,
                             .select = false,
                             .isWork = false});
}

long long RunPair::work(const KeptRun& partner) {
    const Run& run = *workbench_.workspace.run();
    if (!work_ && run.summary && partner.run.summary) work_ = tellingWork(run, partner.run);
    return work_.value_or(std::max(1LL, std::min(run.innerIterations(), partner.run.innerIterations())));
}

bool RunPair::isSettling() {
    constexpr int milliseconds = 1000;
    const KeptRun& selected = *workbench_.workspace.selected();
    if (std::exchange(selectedId_, selected.id) != selected.id) patience_.setRemainingTime(milliseconds);
    return !selected.run.summary && !workbench_.runs.isPaused() && !patience_.hasExpired();
}

std::optional<PairAtWork> RunPair::atWork(const KeptRun& partner) {
    const long long work = this->work(partner);
    const auto after = [&](const KeptRun& kept, ReplayService::Asker asker) -> std::optional<RunAtWork> {
        const int outer = outerWithin(kept.run, work);
        const std::optional<ReplayService::Frame> frame = workbench_.replays.frameOf(kept, outer, asker);
        if (!frame) return std::nullopt;
        return RunAtWork{kept.id, outer, *frame, !kept.run.summary && kept.run.innerIterations() <= work};
    };
    const auto own = after(*workbench_.workspace.selected(), ReplayService::Asker::Image);
    const auto other = after(partner, ReplayService::Asker::Partner);
    if (!own || !other) return std::nullopt;
    return PairAtWork{work, {*own, *other}};
}

std::vector<ImageTile> tilesAtWork(const Study& study, const PairAtWork& pair, const std::string& layer,
                                   ColourMap map) {
    const std::vector<std::string> names = runNames(study.runs);
    const std::vector<std::string> fullNames = runNames(study.runs, Naming::WithRule);
    const auto tilesOf = [&](const RunAtWork& shown) {
        const std::size_t index = placeOfRun(study, shown.id);
        const Run& run = study.runs[index].run;
        std::vector<ImageTile> tiles = LayerCatalogue(study, index, *shown.frame.fields).tilesOf(layer, map);
        for (ImageTile& tile : tiles) {
            tile.title += ", " + qString(names[index]);
            tile.caption = {qString(names[index]), qString(fullNames[index]), stateAtWork(run, shown),
                            spentText(run, shown.frame.outer), subjectText(run, shown.frame.outer, tile)};
            if (shown.frame.outer == 0) tile.caption->across = QObject::tr("still at its starting point");
        }
        return tiles;
    };
    std::vector<ImageTile> own = tilesOf(pair.runs[0]);
    std::vector<ImageTile> other = tilesOf(pair.runs[1]);
    // The partner's levels do not change while the selected run does.
    const bool isPartnerSound = study.runs[placeOfRun(study, pair.runs[1].id)].run.isOptimal();
    std::vector<ImageTile> tiles;
    for (std::size_t k = 0; k < std::min(own.size(), other.size()); ++k) {
        const bool takesPartners =
            own[k].map == ColourMap::Diverging ? other[k].range.span() > own[k].range.span() : isPartnerSound;
        const ImageTile& measure = takesPartners ? other[k] : own[k];
        const std::pair levels(measure.range, measure.overlaidRange);
        for (ImageTile* tile : {&own[k], &other[k]}) {
            std::tie(tile->range, tile->overlaidRange) = levels;
            tiles.push_back(std::move(*tile));
        }
    }
    return tiles;
}

QString agreementText(const Study& study, const KeptRun& partner, bool isShort) {
    const Run& run = study.runs[study.selected].run;
    const std::optional<Agreement> agreement = agreementOf(run, partner.run);
    if (!agreement) return {};
    const std::vector<std::string> names = runNames(study.runs);
    const QString own = qString(names[study.selected]);
    const QString other = qString(names[placeOfRun(study, partner.id)]);
    const QString ownWork = qString(grouped(run.innerIterations()));
    const QString otherWork = qString(grouped(partner.run.innerIterations()));
    if (agreement->isSameImage) {
        if (isShort)
            return QObject::tr("The run's final image: the same as that of %1, for %2 inner iterations against %3.")
                .arg(other, ownWork, otherWork);
        return QObject::tr(
                   "In the end both reach the same image (within %1): %2 after %3 inner iterations, %4 after %5.")
            .arg(percentAtMost(agreement->difference), own, ownWork, other, otherWork);
    }
    const QString apart = shortNumber(100 * agreement->difference, 2) + u'%';
    if (!run.isOptimal() && !partner.run.isOptimal())
        return QObject::tr("Neither this run nor %1 reached the optimum. Their last images differ by %2.")
            .arg(other, apart);
    if (!run.isOptimal() || !partner.run.isOptimal()) {
        if (agreement->difference <= Agreement::unseen) {
            return QObject::tr("%1 did not reach the optimum, though its last image is within %3 of that of %2.")
                .arg(run.isOptimal() ? other : own, run.isOptimal() ? own : other,
                     percentAtMost(agreement->difference));
        }
        return QObject::tr("%1 did not reach the optimum. Its last image differs from that of %2 by %3.")
            .arg(run.isOptimal() ? other : own, run.isOptimal() ? own : other, apart);
    }
    return QObject::tr("The final images differ by %1: %2 took %3 inner iterations, %4 took %5.")
        .arg(apart, own, ownWork, other, otherWork);
}

QString noteAtWork(const Study& study, const PairAtWork& pair) {
    const KeptRun& partner = study.runs[placeOfRun(study, pair.runs[1].id)];
    QStringList parts{
        QObject::tr("Each run's last image within %1 inner iterations.").arg(qString(grouped(pair.work)))};
    for (const RunAtWork& shown : pair.runs) {
        if (shown.frame.outer == shown.dueOuter) continue;
        parts = {
            QObject::tr("Not at equal work: outer iteration %1 of %2 was not kept, and cannot be made again.")
                .arg(QString::number(shown.dueOuter), qString(runNames(study.runs)[placeOfRun(study, shown.id)]))};
    }
    if (const auto differences = differencesBeyondRule(study.runs[study.selected].run.setup, partner.run.setup);
        !differences.empty())
        parts << QObject::tr("The runs also differ in %1.").arg(qString(join(differences, ", ")));
    return (parts << agreementText(study, partner, false)).join(u' ').trimmed();
}

}  // namespace ipmscope
