#pragma once

#include "ui/lessons/lesson_player.hpp"

namespace ipmscope {

/// Opens lessons, follows their files as they are edited, and adds steps to them.
class LessonAuthor final : public QObject {
    Q_OBJECT

public:
    LessonAuthor(const Workspace& workspace, LessonPlayer& player);

    /// Throws InputError, and then leaves the open lesson as it is.
    void open(Lesson lesson, std::size_t step = 0);
    /// Asks for a file, unless one of the user's own is open.
    void saveStep(QWidget* window, const LessonScene& scene);

signals:
    void failed(const ipmscope::InputError& error);
    void done(const QString& message);

private:
    void reloadIfChanged();
    void write(const std::string& path, const LessonScene& scene);

    const Workspace& workspace_;
    LessonPlayer& player_;
    /// As they were at the last attempt to read them.
    std::vector<FileStamp> seen_;
    /// An editor may replace a file and not write to it, which a watcher would lose track of.
    QTimer poll_;
};

}  // namespace ipmscope
