#include "ui/lessons/lesson_author.hpp"

#include <QFileInfo>

#include "core/io/file.hpp"
#include "core/study/lessons/step_writer.hpp"
#include "ui/forms/file_chooser.hpp"
#include "ui/lessons/lesson_text.hpp"
#include "ui/style/typeset.hpp"
#include "ui/window/resources.hpp"

namespace ipmscope {
namespace {

Lesson withSoundPictures(Lesson lesson) {
    picturesOf(lesson);
    return lesson;
}

bool isShipped(const std::string& path) {
    return areOneFile(path, resourcePath("lessons/" + qString(fileName(path))).toStdString());
}

}  // namespace

LessonAuthor::LessonAuthor(const Workspace& workspace, LessonPlayer& player)
    : workspace_(workspace), player_(player) {
    connect(&poll_, &QTimer::timeout, this, &LessonAuthor::reloadIfChanged);
}

void LessonAuthor::open(Lesson lesson, std::size_t step) {
    player_.open(withSoundPictures(std::move(lesson)), step);
    seen_ = player_.lesson()->files;
    poll_.start(400);
}

void LessonAuthor::reloadIfChanged() {
    if (!player_.lesson()) return poll_.stop();
    std::vector<FileStamp> now;
    now.reserve(seen_.size());
    for (const FileStamp& stamp : seen_) now.emplace_back(stamp.path);
    // In the middle of being saved, the lesson may be missing or empty.
    if (now == seen_ || !now.front().isThere || now.front().size == 0) return;
    seen_ = now;
    try {
        player_.reload(withSoundPictures(readLesson(now.front().path)));
        seen_ = player_.lesson()->files;
        emit done(tr("Read %1 again").arg(qString(fileName(now.front().path))));
    } catch (const InputError& error) {
        emit failed(error);
    }
}

void LessonAuthor::saveStep(QWidget* window, const LessonScene& scene) {
    if (player_.lesson() && !isShipped(seen_.front().path)) return write(std::string(seen_.front().path), scene);
    askWhereToSave(
        window, tr("Add the step to a lesson, or name a new one"), {tr("Lessons (*.lesson)")},
        seen_.empty() || isShipped(seen_.front().path) ? "my" : qString(seen_.front().path),
        [this, scene](const QString& path) { write(path.toStdString(), scene); }, true);
}

void LessonAuthor::write(const std::string& path, const LessonScene& scene) {
    try {
        writeStep(path, workspace_.study(), scene);
        player_.lesson() && areOneFile(path, seen_.front().path) ? reloadIfChanged() : open(readLesson(path));
        player_.goTo(player_.lesson()->steps.size() - 1);
        emit done(
            tr("Added a step to %1. Write its text there; the lesson follows as you save.").arg(qString(path)));
    } catch (const InputError& error) {
        emit failed(error);
    }
}

}  // namespace ipmscope
