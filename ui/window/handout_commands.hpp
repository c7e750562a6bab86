#pragma once

#include "ui/handouts/lesson_page.hpp"
#include "ui/window/export_commands.hpp"

namespace ipmscope {

/// The exports that take a while and are made to be passed on: a lesson or a study as a web page, and animations.
class HandoutCommands final : public QObject {
    Q_OBJECT

public:
    HandoutCommands(QWidget& window, const Workspace& workspace, const LessonPlayer& player,
                    const StudyFiles& files, ExportCommands& exports, const ResultPanel& results);

    void fill(QMenu& exportMenu);
    /// Those that need an open lesson.
    QList<QAction*> lessonCommands() const { return {myAnswers_, lesson_, exercise_}; }
    bool isBusy() const { return isBusy_; }

    /// Of the open lesson, or else of the study. It throws InputError or Cancelled.
    LessonPage page(ModelAnswers answers, const ExportProgress& progress) const;

private:
    using Make = std::function<std::string(const ExportProgress&)>;

    std::string report(const ExportProgress& progress) const;
    void exportLesson(ModelAnswers answers);
    void saveAnswers();
    void animate(const Animation& animation);
    void exportWith(const QString& title, const QString& filter, const QString& suggestion, const Make& make);
    void write(const QString& title, const QString& path, const Make& make);

    QWidget& window_;
    const Workspace& workspace_;
    const LessonPlayer& player_;
    const StudyFiles& files_;
    ExportCommands& exports_;
    const ResultPanel& results_;
    QAction* lesson_;
    QAction* exercise_;
    QAction* myAnswers_;
    bool isBusy_ = false;
};

}  // namespace ipmscope
