#include "ui/lessons/lesson_player.hpp"

#include <algorithm>

namespace ipmscope {

LessonPlayer::LessonPlayer(Workbench& bench) : bench_(bench) {
    connect(&bench.runs, &RunController::began, this, [this](int id) {
        const KeptRun& kept = *bench_.workspace.find(id);
        if (stage_ != Stage::Running || kept.name.empty()) return;
        runIds_[kept.name] = id;
        showOnlyStepRuns();
    });
    connect(&bench.runs, &RunController::stateChanged, this, &LessonPlayer::advance, Qt::QueuedConnection);
    connect(&replayWorker_, &Worker::delivered, this, &LessonPlayer::advance);
}

void LessonPlayer::open(Lesson lesson, std::size_t step) {
    close();
    lesson_ = std::move(lesson);
    goTo(step);
}

void LessonPlayer::close() {
    if (!lesson_) return;
    if (stage_ == Stage::Running) bench_.runs.abandon();
    replayWorker_.cancel();
    lesson_.reset();
    stage_ = Stage::Idle;
    for (const auto& [name, id] : std::exchange(runIds_, {})) {
        const KeptRun* kept = bench_.workspace.find(id);
        // What is on the screen stays, and so does a run that the user has renamed.
        if (kept == nullptr || kept->name != name) continue;
        if (kept != bench_.workspace.selected()) bench_.workspace.discard(id);
        bench_.workspace.edit(id, [](KeptRun& left) {
            left.name.clear();
            left.pinned = false;
        });
    }
    for (const int id : std::exchange(setAside_, {}))
        bench_.workspace.edit(id, [](KeptRun& kept) { kept.hidden = false; });
    emit stepChanged();
}

const KeptRun* LessonPlayer::runNamed(const std::string& name) const {
    return runIds_.contains(name) ? bench_.workspace.find(runIds_.at(name)) : nullptr;
}

bool LessonPlayer::hasEnded(const std::string& name) const {
    const KeptRun* kept = runNamed(name);
    return kept != nullptr && kept->run.summary && kept->run.summary->verdict.status != Status::Cancelled;
}

void LessonPlayer::goTo(std::size_t step) {
    step_ = std::min(step, lesson_->steps.size() - 1);
    replayWorker_.cancel();
    replay_.reset();
    bench_.runs.abandon();
    stage_ = Stage::Running;
    bench_.workspace.follow();

    // A step may speak of any run before it.
    const std::vector<std::string>& shown = this->step()->shown;
    for (std::size_t index = 0; index < this->step()->runsKnown; ++index) {
        const LessonRun& run = lesson_->runs[index];
        if (hasEnded(run.name)) continue;
        if (const KeptRun* broken = runNamed(run.name)) bench_.workspace.discard(broken->id);
        bench_.runs.enqueue(
            {.request = run.request, .select = run.name == shown.front(), .isWork = false, .name = run.name});
    }
    showOnlyStepRuns();
    emit stepChanged();
    advance();
}

void LessonPlayer::showOnlyStepRuns() {
    std::vector<int> shownIds;
    for (const std::string& name : step()->shown) {
        if (const KeptRun* kept = runNamed(name)) shownIds.push_back(kept->id);
    }
    for (std::size_t index = 0; index < bench_.workspace.study().runs.size(); ++index) {
        const KeptRun& kept = bench_.workspace.study().runs[index];
        const bool hidden = std::ranges::count(shownIds, kept.id) == 0;
        if (hidden == kept.hidden) continue;
        if (hidden) setAside_.push_back(kept.id);
        bench_.workspace.edit(kept.id, [&](KeptRun& changed) { changed.hidden = hidden; });
    }
    if (const KeptRun* first = runNamed(step()->shown.front())) bench_.workspace.select(first->id);
}

void LessonPlayer::advance() {
    if (stage_ == Stage::Running && !bench_.runs.isBusy()) {
        const auto known = std::span(lesson_->runs).first(step()->runsKnown);
        stage_ = std::ranges::all_of(known, [&](const LessonRun& run) { return hasEnded(run.name); })
                     ? Stage::Replaying
                     : Stage::Idle;
        if (stage_ == Stage::Replaying) {
            showOnlyStepRuns();
            if (step()->solve) bench_.workspace.chooseSolve(*step()->solve);
            if (const SolveTrace* solve = bench_.workspace.solve()) {
                const ReplayQuery query(*bench_.workspace.run(), solve->context.id);
                replayWorker_.compute([query](const std::stop_token& stop) { return replay(query, stop); },
                                      [this](Replay result) { replay_ = std::move(result); });
            }
        }
    }
    if (stage_ == Stage::Replaying && !replayWorker_.isBusy()) stage_ = Stage::Ready;
    if (lesson_) emit progressed();
}

Facts LessonPlayer::facts() const {
    Facts facts{{{"you", bench_.workspace.run()}}};
    for (const LessonRun& run : lesson_->runs)
        facts.runs[run.name] = hasEnded(run.name) ? &runNamed(run.name)->run : nullptr;
    if (const Run* first = facts.runs.at(step()->shown.front()); first != nullptr && replay_) {
        facts.solve = first->find(replay_->id);
        facts.replay = &*replay_;
    }
    return facts;
}

}  // namespace ipmscope
