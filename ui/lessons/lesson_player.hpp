#pragma once

#include "core/study/lessons/facts.hpp"
#include "core/study/lessons/lesson.hpp"
#include "ui/control/workbench.hpp"

namespace ipmscope {

/// Takes the workbench through a lesson: makes each step's runs, selects its solve and gathers its numbers.
class LessonPlayer final : public QObject {
    Q_OBJECT

public:
    explicit LessonPlayer(Workbench& bench);

    void open(Lesson lesson, std::size_t step = 0);
    void close();
    void goTo(std::size_t step);

    const std::optional<Lesson>& lesson() const { return lesson_; }
    std::size_t stepNumber() const { return step_; }
    /// Null without a lesson.
    const LessonStep* step() const { return lesson_ ? &lesson_->steps[step_] : nullptr; }
    /// Whether the step's numbers are there. They never come if one of its runs is stopped.
    bool isReady() const { return stage_ == Stage::Ready; }
    bool isBusy() const { return stage_ == Stage::Running || stage_ == Stage::Replaying; }
    /// Valid until the workbench next changes.
    Facts facts() const;

signals:
    /// The window should turn to what the step shows; or with no step, back to normal.
    void stepChanged();
    void progressed();

private:
    enum class Stage { Idle, Running, Replaying, Ready };

    const KeptRun* runNamed(const std::string& name) const;
    bool hasEnded(const std::string& name) const;
    void showOnlyStepRuns();
    void advance();

    Workbench& bench_;
    std::optional<Lesson> lesson_;
    std::size_t step_ = 0;
    Stage stage_ = Stage::Idle;
    std::map<std::string, int> runIds_;
    /// The user's own runs, which are hidden while the lesson lasts.
    std::vector<int> setAside_;
    std::optional<Replay> replay_;
    Worker replayWorker_;
};

}  // namespace ipmscope
