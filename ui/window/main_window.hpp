#pragma once

#include <QMainWindow>

#include "ui/control/recovery.hpp"
#include "ui/lessons/lesson_author.hpp"
#include "ui/panels/banner.hpp"
#include "ui/panels/lp_editor.hpp"
#include "ui/panels/welcome.hpp"
#include "ui/style/focus_tips.hpp"
#include "ui/window/handout_commands.hpp"
#include "ui/window/run_commands.hpp"
#include "ui/window/study_files.hpp"
#include "ui/window/view_bar.hpp"

class QSplitter;

namespace ipmscope {

class MainWindow final : public QMainWindow {
    Q_OBJECT

public:
    MainWindow();
    ~MainWindow() override;

    /// The paper's dual-energy problem, which the window opens with.
    static Request firstRequest();

    /// Starts a run that the command line asked for; closing does not ask about it.
    void begin(const Request& request);
    /// Says what the first run shows, and selects it.
    void welcome();
    /// From 1. These throw InputError if there is no such lesson.
    void openLesson(int number, std::size_t step = 0);
    void openLesson(const std::string& path, std::size_t step = 0) { author_.open(readLesson(path), step); }
    /// By one of `viewNames()`.
    void turnTo(const std::string& view, const QStringList& panes = {}, const QStringList& watched = {});
    /// The study that is being opened does not turn to its own regions or volume.
    void keepViewOnOpening() { isViewAskedFor_ = files_.isBusy(); }
    void setAppearance(bool dark, bool presentation);
    /// Takes up the last layout, remembers this one, and offers work that a crash left.
    void resumeLastUse();

    /// For a caller that takes the study over, so that closing loses nothing.
    void closeWithoutAsking() { mayClose_ = true; }

    Workbench& workbench() { return workbench_; }
    StudyFiles& files() { return files_; }
    ViewStack& views() { return *views_; }
    ResultPanel& results() { return *results_; }
    const View& shownView() const { return exports_.shownView(); }
    const HandoutCommands& handouts() const { return handouts_; }
    LessonPlayer& lessons() { return lessons_; }
    /// Whether all work is done, and shown.
    bool isIdle() const;

signals:
    /// Also shown in the window.
    void failed(const ipmscope::InputError& error);

protected:
    bool event(QEvent* event) override;
    bool eventFilter(QObject* watched, QEvent* event) override;
    void closeEvent(QCloseEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void layOut();
    void connectParts();
    void connectLessons();
    void connectViews();
    void connectWelcome();
    void buildMenus();
    void fillFileMenu(QMenu& menu);
    void fillEditMenu(QMenu& menu);
    void fillViewMenu(QMenu& menu);
    void fillLessonsMenu(QMenu& menu);
    QAction* makeSwitch(const char* name, const QString& text, const QKeySequence& key, const QString& help,
                        const std::function<void(bool)>& apply);
    void choosePage(const QString& page);
    void showPage();
    /// Regions are drawn on the images, which get the room that the table can spare.
    void widenImages(bool on);
    void enlargeImages(bool on);
    void followProblem(const RunOrder& order);
    void importScan();
    void typeNewProblem();
    void showLessonScene();
    LessonScene sceneOnScreen() const;
    void makeRoomForLesson(int height);
    void showError(const InputError& error);
    void updateTitle();
    void shareRightColumn();
    /// Hides what has nothing to show, such as the solution of a trace.
    void foldEmptyParts();

    Workbench workbench_;
    Recovery recovery_{workbench_.workspace};
    LessonPlayer lessons_{workbench_};
    LessonAuthor author_{workbench_.workspace, lessons_};
    StudyFiles files_{*this, workbench_};

    FocusTips focusTips_;
    Banner* banner_;
    Welcome* welcome_;
    SettingsPanel* settings_;
    RunCommands runCommands_;
    QAction* gather_;
    QAction* enlarge_;
    ViewBar* viewBar_;
    ViewStack* views_;
    ResultPanel* results_;
    ExportCommands exports_;
    HandoutCommands handouts_;
    LpEditor* editor_;
    QWidget* strip_ = nullptr;
    QSplitter* columns_ = nullptr;
    /// Their sizes before the images were widened; empty unless they are.
    QList<int> narrowColumns_;
    bool isViewAskedFor_ = false;
    QSplitter* rightColumn_ = nullptr;
    QAction* dark_ = nullptr;
    QAction* pastStop_ = nullptr;
    QAction* sidebar_ = nullptr;
    QAction* showsEditor_ = nullptr;
    QAction* presentation_ = nullptr;
    bool remembersLayout_ = false;
    bool mayClose_ = false;
};

}  // namespace ipmscope
