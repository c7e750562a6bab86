#include "ui/control/replay_service.hpp"

#include <algorithm>
#include <utility>

namespace ipmscope {

ReplayService::ReplayService(const Workspace& workspace, const RunController& runs)
    : workspace_(workspace), runs_(runs) {
    connect(&solveWorker_, &Worker::delivered, this, &ReplayService::arrived);
    for (const FrameLane& lane : frameLanes_)
        connect(&lane.worker, &Worker::delivered, this, &ReplayService::arrived);
    connect(&solveWorker_, &Worker::failed, this, [this](const InputError& error) {
        failure_ = tr("The solve cannot be replayed: %1.").arg(error.what());
    });
    // A replay of a solve that is no longer shown would only hold up the run.
    connect(&workspace, &Workspace::changed, this, [this] {
        if (!solveWorker_.isBusy() || wantedKey() == solveKey_) return;
        solveWorker_.cancel();
        solveKey_ = {};
    });
}

std::optional<ReplayService::Key> ReplayService::wantedKey() const {
    const SolveTrace* solve = workspace_.solve();
    if (solve == nullptr || !workspace_.run()->setup.can().rebuild) return std::nullopt;
    // In the plane a replay costs next to nothing, and is what shows the inner iterates as they come.
    if (workspace_.run()->setup.description.hasTwoVariables())
        return Key(workspace_.selected()->id, solve->context.id);
    if (!solve->end || solve->end->reason == StopReason::Cancelled) return std::nullopt;
    const bool isRunning = runs_.liveRun() == workspace_.selected() && !runs_.isPaused();
    // A chosen solve may be one that a new run has not reached yet.
    if (isRunning &&
        (workspace_.isFollowing() || solve->context.id.outer == workspace_.run()->solves.back().context.id.outer))
        return std::nullopt;
    return Key(workspace_.selected()->id, solve->context.id);
}

QString ReplayService::failure() const {
    if (const Run* run = workspace_.run(); run != nullptr && !run->setup.can().rebuild)
        return run->setup.can().followFile ? tr("A solver's trace holds no vectors, so they cannot be shown.")
                                           : tr("This run used Python functions, which a study cannot keep, so its "
                                                "vectors cannot be made again.");
    return wantedKey() == solveKey_ ? failure_ : QString();
}

const Replay* ReplayService::ask(std::optional<int> inner, Depth depth) {
    const std::optional<Key> key = wantedKey();
    if (!key) return nullptr;
    const bool isNew = *key != solveKey_;
    if (isNew) {
        solveKey_ = *key;
        replay_.reset();
        failure_.clear();
        askedDepth_ = Depth::Solve;
    }
    // A replay of the same solve is left to finish, so that a moving cursor still gets pictures.
    if (isNew || depth > askedDepth_ ||
        (inner && inner != askedInner_ && !solveWorker_.isBusy() && failure_.isEmpty())) {
        ReplayQuery query(*workspace_.run(), key->second);
        query.inspect = askedInner_ = inner;
        askedDepth_ = std::max(askedDepth_, depth);
        query.wantsParts = askedDepth_ == Depth::Parts;
        query.endsWithSolve = askedDepth_ == Depth::Solve;
        solveWorker_.compute([query](const std::stop_token& stop) { return replay(query, stop); },
                             [this, asked = askedDepth_](Replay result) {
                                 if (result.repeatsRecord) {
                                     replay_ = std::move(result);
                                     depthOfReplay_ = asked;
                                 } else {
                                     failure_ =
                                         tr("Replaying this run gives other numbers, as it can on another "
                                            "processor or version; run it again to look further.");
                                 }
                             });
    }
    return replay_ && depthOfReplay_ >= depth ? &*replay_ : nullptr;
}

const Replay* ReplayService::ofSelectedSolve() {
    return ask(std::nullopt);
}

const Replay* ReplayService::withParts() {
    return ask(std::nullopt, Depth::Parts);
}

const Replay* ReplayService::withCentrality() {
    return ask(std::nullopt, Depth::OuterIteration);
}

const Replay* ReplayService::inspected() {
    const SolveTrace* solve = workspace_.solve();
    if (solve == nullptr || solve->iterations() == 0) return nullptr;
    const int last =
        replay_ && wantedKey() == solveKey_ ? static_cast<int>(replay_->records.size()) : solve->iterations();
    const Replay* result = ask(std::clamp(inspectedInner_.value_or(solve->iterations()), 1, std::max(1, last)));
    return result != nullptr && result->inspected ? result : nullptr;
}

void ReplayService::adopt(Replay replay) {
    const Key key(workspace_.selected()->id, replay.id);
    if (!replay.repeatsRecord || wantedKey() != key) return;
    solveWorker_.cancel();
    solveKey_ = key;
    replay_ = std::move(replay);
    failure_.clear();
    askedInner_.reset();
    askedDepth_ = depthOfReplay_ = Depth::OuterIteration;
}

void ReplayService::inspect(std::optional<int> inner) {
    if (std::exchange(inspectedInner_, inner) != inner) emit inspectionMoved();
}

std::optional<ReplayService::Frame> ReplayService::frameOf(const KeptRun& kept, int outer, Asker asker) {
    const std::map<int, SharedFields>& frames = kept.run.frames;
    if (frames.contains(outer)) return Frame{outer, frames.at(outer)};
    FrameLane& lane = frameLanes_.at(static_cast<std::size_t>(asker));
    if (const std::pair key(kept.id, outer); key != lane.runAndOuter) {
        lane.runAndOuter = key;
        lane.fields.reset();
        const ReplayQuery query(kept.run, {outer + 1, 0});
        lane.worker.compute(
            [query](const std::stop_token& stop) {
                return std::make_shared<const std::vector<Field>>(replayFrame(query, stop));
            },
            [&lane](SharedFields fields) { lane.fields = std::move(fields); });
    }
    if (lane.fields) return Frame{outer, lane.fields};
    if (lane.worker.isBusy()) return std::nullopt;
    auto nearest = frames.upper_bound(outer);
    if (nearest != frames.begin()) --nearest;
    return Frame{nearest->first, nearest->second};
}

SharedFields ReplayService::frame(int outer) {
    const KeptRun* kept = workspace_.selected();
    if (kept == nullptr || kept->run.frames.empty()) return nullptr;
    const std::optional<Frame> found = frameOf(*kept, outer, Asker::Plane);
    return found && found->outer == outer ? found->fields : nullptr;
}

bool ReplayService::isBusy() const {
    return solveWorker_.isBusy() ||
           std::ranges::any_of(frameLanes_, [](const FrameLane& lane) { return lane.worker.isBusy(); });
}

}  // namespace ipmscope
