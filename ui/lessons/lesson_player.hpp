#pragma once

#include "core/study/lessons/facts.hpp"
#include "core/study/lessons/lesson.hpp"
#include "ui/control/workbench.hpp"

namespace ipmscope {

/// Takes the workbench through a lesson: makes each step's runs, selects its solve and gathers its numbers.
class LessonPlayer final : public QObject {
    Q_OBJECT

public:
    explicit LessonPlayer(Workbench& workbench);

    void open(Lesson lesson, std::size_t step = 0);
    void close();
    void goTo(std::size_t step);
    /// Shows the step's answer, and what goes with it.
    void reveal();
    /// Takes up another version of the lesson at the same step, and keeps the runs that are still the same.
    void reload(Lesson lesson);

    const std::optional<Lesson>& lesson() const { return lesson_; }
    std::size_t stepNumber() const { return step_; }
    /// Null without a lesson.
    const LessonStep* step() const { return lesson_ ? &lesson_->steps[step_] : nullptr; }
    /// What the step shows now. It needs a lesson.
    const LessonScene& scene() const { return isRevealed_ ? step()->lastScene() : step()->scene; }
    bool isRevealed() const { return isRevealed_; }
    bool awaitsAnswer() const { return !isRevealed_ && !step()->answer.empty(); }
    /// Makes the runs of the scene that have not ended.
    void setUpScene();

    /// Whether the step's numbers are there. They never come if one of its runs is stopped.
    bool isReady() const { return stage_ == Stage::Ready; }
    bool isBusy() const { return stage_ == Stage::Running || stage_ == Stage::Replaying; }
    /// Valid until the workbench next changes.
    Facts facts() const;
    /// A sentence for each solve or layer that the scene names and its run does not have.
    QStringList absences() const;

signals:
    void stepChanged();
    /// The window should turn to what the scene shows; or with no lesson, back to normal.
    void sceneChanged();
    void progressed();

private:
    enum class Stage { Idle, Running, Replaying, Ready };

    const KeptRun* runNamed(const std::string& name) const;
    bool hasEnded(const std::string& name) const;
    void showOnlyStepRuns();
    void advance();
    void startReplay();

    Workbench& workbench_;
    std::optional<Lesson> lesson_;
    std::size_t step_ = 0;
    bool isRevealed_ = false;
    Stage stage_ = Stage::Idle;
    std::map<std::string, int> runIds_;
    /// The user's own runs, which are hidden while the lesson lasts.
    std::vector<int> setAside_;
    std::optional<Replay> replay_;
    Worker replayWorker_;
};

}  // namespace ipmscope
