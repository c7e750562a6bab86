#include "ui/window/handout_commands.hpp"

#include <QCoreApplication>
#include <QFileInfo>
#include <QMenu>
#include <QProgressDialog>

#include "core/io/file.hpp"
#include "ui/handouts/gif.hpp"
#include "ui/handouts/study_page.hpp"
#include "ui/lessons/lesson_answers.hpp"
#include "ui/style/command.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

const QString pageFilter = "Web page (*.html)";

}  // namespace

HandoutCommands::HandoutCommands(QWidget& window, const Workspace& workspace, const LessonPlayer& player,
                                 const StudyFiles& files, ExportCommands& exports, const ResultPanel& results)
    : QObject(&window),
      window_(window),
      workspace_(workspace),
      player_(player),
      files_(files),
      exports_(exports),
      results_(results),
      lesson_(makeCommand(this, "export-lesson", tr("&Lesson as a web page…"), {},
                          tr("One file with the text, figures and answers, for students without the program"),
                          [this] { exportLesson(ModelAnswers::Included); })),
      exercise_(makeCommand(this, "export-exercise", tr("Lesson as a web page, &without answers…"), {},
                            tr("The same without the model answers, to set as an exercise"),
                            [this] { exportLesson(ModelAnswers::LeftOut); })),
      myAnswers_(makeCommand(this, "save-answers", tr("Save &my answers…"), {},
                             tr("One text file with what you have written and the settings that you have tried"),
                             [this] { saveAnswers(); })) {
    const auto update = [this] {
        for (QAction* command : lessonCommands())
            setAvailable(command, player_.lesson().has_value(), tr("No lesson is open"));
    };
    connect(&player, &LessonPlayer::stepChanged, this, update);
    update();
}

void HandoutCommands::fill(QMenu& exportMenu) {
    exportMenu.addSeparator();
    exportMenu.addActions(
        {lesson_, exercise_,
         makeCommand(this, "export-report", tr("Study as a &report…"), {},
                     tr("One web page on the visible runs, the sweeps and the benches"),
                     [this] {
                         exportWith(tr("Export the report"), pageFilter, "report",
                                    [this](const ExportProgress& progress) { return report(progress); });
                     }),
         makeCommand(this, "export-animation", tr("&Animation of this view…"), {},
                     tr("A GIF for slides, in which the solve or the run grows"),
                     [this] { animate(exports_.shownView().animation()); }),
         makeCommand(this, "export-film", tr("Animation of the i&mages…"), {},
                     tr("A GIF for slides, in which the images form"), [this] { animate(results_.animation()); })});
}

void HandoutCommands::exportLesson(ModelAnswers answers) {
    const Lesson lesson = *player_.lesson();
    exportWith(tr("Export the lesson"), pageFilter,
               QFileInfo(qString(lesson.files.front().path)).completeBaseName(),
               [=, this](const ExportProgress& progress) {
                   const LessonPage page = lessonPage(lesson, answers, progress);
                   if (!page.faults.isEmpty())
                       emit exports_.failed(InputError("Check the lesson before you hand out its page. " +
                                                       page.faults.join(u' ').toStdString()));
                   return page.html;
               });
}

void HandoutCommands::saveAnswers() {
    exportWith(tr("Save my answers"), "Text (*.txt)", "my-answers",
               [text = answersText(*player_.lesson()).toStdString()](const ExportProgress&) { return text; });
}

LessonPage HandoutCommands::page(ModelAnswers answers, const ExportProgress& progress) const {
    if (answers == ModelAnswers::LeftOut && !player_.lesson()) throw InputError("--no-answers is for a lesson");
    return player_.lesson() ? lessonPage(Lesson(*player_.lesson()), answers, progress)
                            : LessonPage{report(progress)};
}

std::string HandoutCommands::report(const ExportProgress& progress) const {
    std::string title = QFileInfo(files_.path()).completeBaseName().toStdString();
    if (title.empty() && workspace_.run() != nullptr) title = workspace_.run()->setup.description.title;
    return studyPage(workspace_.study(), title.empty() ? "Report" : title, progress);
}

void HandoutCommands::animate(const Animation& animation) {
    if (animation.frames < 2)
        return emit exports_.failed(InputError("nothing moves here; a solve, a run or the images of one would"));
    exportWith(tr("Export the animation"), "GIF (*.gif)", "animation",
               [animation](const ExportProgress& progress) { return gifOf(animation, std::nullopt, progress); });
}

void HandoutCommands::exportWith(const QString& title, const QString& filter, const QString& suggestion,
                                 const Make& make) {
    exports_.askForTarget(title, {filter}, suggestion, [=, this](const QString& path) {
        requireWritable(path.toStdString());
        // The file dialog deletes itself in the next turn of the event loop, which must not come from within it.
        isBusy_ = true;
        QTimer::singleShot(0, this, [=, this] {
            write(title, path, make);
            isBusy_ = false;
        });
    });
}

void HandoutCommands::write(const QString& title, const QString& path, const Make& make) {
    constexpr int whole = 100;
    QProgressDialog dialog(title + "…", tr("Cancel"), 0, whole, &window_);
    dialog.setWindowModality(Qt::WindowModal);
    dialog.show();
    try {
        writeFile(path.toStdString(), make([&](double share) {
                      dialog.setValue(qRound(share * (whole - 1)));
                      QCoreApplication::processEvents();
                      if (dialog.wasCanceled()) throw Cancelled();
                  }));
        emit exports_.done(tr("Wrote %1").arg(path));
    } catch (const Cancelled&) {
        emit exports_.done(tr("The export was cancelled; nothing was written."));
    } catch (const InputError& error) {
        emit exports_.failed(error);
    }
}

}  // namespace ipmscope
