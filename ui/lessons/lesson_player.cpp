#include "ui/lessons/lesson_player.hpp"

#include <algorithm>

#include "core/study/runs/hindsight.hpp"
#include "core/support/text.hpp"
#include "ui/images/layer_catalogue.hpp"
#include "ui/style/typeset.hpp"

namespace ipmscope {

LessonPlayer::LessonPlayer(Workbench& workbench) : workbench_(workbench) {
    connect(&workbench.runs, &RunController::began, this, [this](int id) {
        const KeptRun& kept = *workbench_.workspace.find(id);
        if (stage_ != Stage::Running || kept.name.empty()) return;
        runIds_[kept.name] = id;
        const auto place = std::ranges::find(lesson_->runs, kept.name, &LessonRun::name) - lesson_->runs.begin();
        workbench_.workspace.edit(
            id, [&](KeptRun& run) { run.colour = coloursOfRuns(*lesson_).at(static_cast<std::size_t>(place)); });
        showOnlyStepRuns();
    });
    connect(&workbench.runs, &RunController::stateChanged, this, &LessonPlayer::advance, Qt::QueuedConnection);
    connect(&replayWorker_, &Worker::delivered, this, &LessonPlayer::advance);
}

void LessonPlayer::open(Lesson lesson, std::size_t step) {
    close();
    lesson_ = std::move(lesson);
    goTo(step);
}

void LessonPlayer::close() {
    if (!lesson_) return;
    if (stage_ == Stage::Running) workbench_.runs.abandon();
    replayWorker_.cancel();
    lesson_.reset();
    stage_ = Stage::Idle;
    for (const auto& [name, id] : std::exchange(runIds_, {})) {
        const KeptRun* kept = workbench_.workspace.find(id);
        // What is on the screen stays, and so does a run that the user has renamed.
        if (kept == nullptr || kept->name != name) continue;
        if (kept != workbench_.workspace.selected()) workbench_.workspace.discard(id);
        workbench_.workspace.edit(id, [](KeptRun& left) {
            left.name.clear();
            left.pinned = false;
        });
    }
    for (const int id : std::exchange(setAside_, {}))
        workbench_.workspace.edit(id, [](KeptRun& kept) { kept.hidden = false; });
    emit sceneChanged();
    emit stepChanged();
}

const KeptRun* LessonPlayer::runNamed(const std::string& name) const {
    return runIds_.contains(name) ? workbench_.workspace.find(runIds_.at(name)) : nullptr;
}

bool LessonPlayer::hasEnded(const std::string& name) const {
    const KeptRun* kept = runNamed(name);
    return kept != nullptr && kept->run.ranToItsEnd();
}

void LessonPlayer::reload(Lesson lesson) {
    workbench_.runs.abandon();
    const auto isUnchanged = [&](const LessonRun& run) {
        const auto again = std::ranges::find(lesson.runs, run.name, &LessonRun::name);
        const std::vector<FileStamp> files = stampsOf(run.request);
        return again != lesson.runs.end() && again->request == run.request &&
               std::ranges::all_of(
                   files, [&](const FileStamp& now) { return std::ranges::count(lesson_->files, now) > 0; });
    };
    for (const LessonRun& run : lesson_->runs) {
        if (isUnchanged(run) || !runIds_.contains(run.name)) continue;
        workbench_.workspace.discard(runIds_.extract(run.name).mapped());
    }
    const bool wasRevealed = isRevealed_;
    lesson_ = std::move(lesson);
    goTo(step_);
    if (wasRevealed) reveal();
}

void LessonPlayer::goTo(std::size_t step) {
    step_ = std::min(step, lesson_->steps.size() - 1);
    isRevealed_ = false;
    replay_.reset();
    setUpScene();
    emit stepChanged();
}

void LessonPlayer::reveal() {
    isRevealed_ = true;
    step()->revealed ? setUpScene() : emit progressed();
}

void LessonPlayer::setUpScene() {
    replayWorker_.cancel();
    workbench_.runs.abandon();
    stage_ = Stage::Running;
    workbench_.workspace.follow();

    // A step may speak of any run before it.
    const std::vector<std::string>& shown = scene().shown;
    for (std::size_t index = 0; index < scene().runsKnown; ++index) {
        const LessonRun& run = lesson_->runs[index];
        if (hasEnded(run.name)) continue;
        if (const KeptRun* broken = runNamed(run.name)) workbench_.workspace.discard(broken->id);
        workbench_.runs.enqueue({.request = run.request,
                                 .select = run.name == shown.front(),
                                 .isWork = false,
                                 .name = run.name,
                                 .isPaced = false});
    }
    showOnlyStepRuns();
    emit sceneChanged();
    advance();
}

void LessonPlayer::showOnlyStepRuns() {
    std::vector<int> shownIds;
    for (const std::string& name : scene().shown) {
        if (const KeptRun* kept = runNamed(name)) shownIds.push_back(kept->id);
    }
    for (std::size_t index = 0; index < workbench_.workspace.study().runs.size(); ++index) {
        const KeptRun& kept = workbench_.workspace.study().runs[index];
        const bool hidden = std::ranges::count(shownIds, kept.id) == 0;
        if (hidden == kept.hidden) continue;
        if (hidden) setAside_.push_back(kept.id);
        workbench_.workspace.edit(kept.id, [&](KeptRun& changed) { changed.hidden = hidden; });
    }
    if (const KeptRun* first = runNamed(scene().shown.front())) workbench_.workspace.select(first->id);
}

void LessonPlayer::startReplay() {
    const Run& run = runNamed(step()->scene.shown.front())->run;
    const std::optional<SolveId> id = step()->scene.solve ? step()->scene.solve : typicalSolve(run);
    if (!id || run.find(*id) == nullptr || !run.setup.can().rebuild) return;
    ReplayQuery query(run, *id);
    query.wantsParts = true;
    replayWorker_.compute([query](const std::stop_token& stop) { return replay(query, stop); },
                          [this](Replay result) { replay_ = std::move(result); });
}

void LessonPlayer::advance() {
    if (stage_ == Stage::Running && !workbench_.runs.isBusy()) {
        const auto known = std::span(lesson_->runs).first(scene().runsKnown);
        stage_ = std::ranges::all_of(known, [&](const LessonRun& run) { return hasEnded(run.name); })
                     ? Stage::Replaying
                     : Stage::Idle;
        if (stage_ == Stage::Replaying) {
            showOnlyStepRuns();
            if (scene().solve) workbench_.workspace.chooseSolve(*scene().solve);
            if (!replay_) startReplay();
        }
    }
    if (stage_ == Stage::Replaying && !replayWorker_.isBusy()) stage_ = Stage::Ready;
    if (lesson_) emit progressed();
}

Facts LessonPlayer::facts() const {
    Facts facts{{{"you", workbench_.workspace.run()}}};
    for (const LessonRun& run : lesson_->runs)
        facts.runs[run.name] = hasEnded(run.name) ? &runNamed(run.name)->run : nullptr;
    if (const Run* first = facts.runs.at(step()->scene.shown.front()); first != nullptr && replay_) {
        facts.solve = first->find(replay_->id);
        facts.replay = &*replay_;
    }
    return facts;
}

QStringList LessonPlayer::absences() const {
    const KeptRun* kept = runNamed(scene().shown.front());
    if (!isReady() || kept == nullptr || kept != workbench_.workspace.selected()) return {};
    QStringList sentences;
    if (const auto id = scene().solve; id && kept->run.find(*id) == nullptr)
        sentences << tr("This run has no @solve %1 %2, so another is shown.").arg(id->outer).arg(id->solve);
    const SharedFields last = kept->run.lastFrame();
    if (scene().layers.empty() || !last) return sentences;

    std::vector<std::string> keys;
    std::vector<std::string> names;
    const Study& study = workbench_.workspace.study();
    for (const LayerEntry& entry : LayerCatalogue(study, study.selected, *last).entries()) {
        keys.push_back(entry.key);
        names.push_back(entry.name);
    }
    for (const std::string& layer : scene().layers) {
        if (layer.empty() || std::ranges::count(keys, layer) + std::ranges::count(names, layer) > 0) continue;
        sentences << tr("This run has no layer %1. There are: %2.")
                         .arg(qString(inQuotes(layer)), qString(join(names, "; ")));
    }
    return sentences;
}

}  // namespace ipmscope
