#include <QLineEdit>
#include <QMenuBar>
#include <QSplitter>
#include <QStatusBar>
#include <QToolBar>

#include "ui/forms/file_chooser.hpp"
#include "ui/style/command.hpp"
#include "ui/style/widgets.hpp"
#include "ui/window/help.hpp"
#include "ui/window/main_window.hpp"
#include "ui/window/resources.hpp"

namespace ipmscope {
namespace {

QString menuText(QString text) {
    return text.replace(u'&', QStringLiteral("&&"));
}

/// A lesson or an example says what it is on its first line, after a mark.
QString headingOf(const QFileInfo& file) {
    QFile text(file.filePath());
    return text.open(QIODevice::ReadOnly) ? menuText(QString::fromUtf8(text.readLine(200)).mid(1).trimmed())
                                          : file.fileName();
}

}  // namespace

QAction* MainWindow::makeSwitch(const char* name, const QString& text, const QKeySequence& key, const QString& help,
                                const std::function<void(bool)>& apply) {
    QAction* action = makeCommand(this, name, text, key, help, [] {});
    action->setCheckable(true);
    connect(action, &QAction::toggled, this, apply);
    return action;
}

void MainWindow::buildMenus() {
    const auto addMenu = [this](const QString& title) -> QMenu& {
        QMenu* menu = menuBar()->addMenu(title);
        menu->setToolTipsVisible(true);
        return *menu;
    };
    fillFileMenu(addMenu(tr("&File")));
    fillEditMenu(addMenu(tr("&Edit")));
    runCommands_.fill(addMenu(tr("&Run")));
    fillViewMenu(addMenu(tr("&View")));
    fillLessonsMenu(addMenu(tr("&Lessons")));
    QMenu& help = addMenu(tr("&Help"));
    help.addAction(makeCommand(this, "show-welcome", tr("&Welcome"), {},
                               tr("Go back to the first run, and say what it shows"), [this] { welcome(); }));
    fillHelpMenu(help, *this);

    QToolBar* bar = named(addToolBar(tr("Run")), "toolbar", tr("Run controls"));
    bar->setMovable(false);
    bar->toggleViewAction()->setVisible(false);
    bar->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    bar->setIconSize({16, 16});
    runCommands_.fill(*bar);
}

void MainWindow::fillFileMenu(QMenu& menu) {
    menu.addAction(makeCommand(this, "new-lp", tr("&New LP"), QKeySequence::New,
                               tr("Type an LP or QP of your own, beginning from a small one"),
                               [this] { typeNewProblem(); }));
    menu.addAction(editor_->bringBack());
    menu.addAction(makeCommand(
        this, "open", tr("&Open…"), QKeySequence::Open,
        tr("A study, a scan, an LP or QP, a solver's trace, or a lesson; dropping it on the window works too"),
        [this] {
            askForFiles(this, tr("Open"),
                        {tr("All that ipmscope reads (*.h5 *.hdf5 *.nxs *.nx *.mat *.npz *.lp *.mps *.qps *.gz "
                            "*.npy *.xlsx *.tif *.tiff *.png *.mrc *.mrcs *.st *.ali *.csv *.txt *.lesson)"),
                         tr("All files (*)")},
                        false, [this](const QStringList& paths) { files_.open(paths); });
        }));
    QMenu* recent = menu.addMenu(tr("Open &recent"));
    connect(recent, &QMenu::aboutToShow, this, [this, recent] {
        recent->clear();
        for (const QString& path : StudyFiles::recentFiles())
            recent->addAction(menuText(path), this, [this, path] { files_.open({path}); });
        if (recent->isEmpty()) recent->addAction(tr("No files have been opened yet"))->setEnabled(false);
    });
    QMenu* examples = menu.addMenu(tr("E&xamples"));
    for (const QFileInfo& file : resourceFiles("examples"))
        examples->addAction(headingOf(file), this, [this, file] { files_.open({file.filePath()}); });
    menu.addAction(makeCommand(this, "import-scan", tr("&Import a scan…"), Qt::CTRL | Qt::Key_I,
                               tr("Your own sinogram, or the selected scan's settings, with a preview"),
                               [this] { importScan(); }));
    menu.addAction(gather_);
    menu.addSeparator();
    menu.addAction(makeCommand(this, "save", tr("&Save study"), QKeySequence::Save,
                               tr("All runs and sweeps with their data, in one file"), [this] { files_.save(); }));
    menu.addAction(makeCommand(this, "save-as", tr("Save study &as…"), Qt::CTRL | Qt::SHIFT | Qt::Key_S,
                               tr("The same, under a new name"), [this] { files_.saveAs(); }));
    exports_.fill(menu);
    handouts_.fill(*menu.findChild<QMenu*>("export-menu"));
    menu.addSeparator();
    menu.addAction(
        makeCommand(this, "quit", tr("&Quit"), Qt::CTRL | Qt::Key_Q, tr("Close the window"), [this] { close(); }));
}

void MainWindow::fillEditMenu(QMenu& menu) {
    const UndoHistory& history = workbench_.history;
    QAction* undo = makeCommand(this, "undo", {}, QKeySequence::Undo,
                                tr("Take back the last edit, change of settings or deletion"), [this] {
                                    workbench_.history.undo();
                                    statusBar()->clearMessage();
                                });
    QAction* redo = makeCommand(this, "redo", {}, Qt::CTRL | Qt::SHIFT | Qt::Key_Z, tr("Do again what was undone"),
                                [this] { workbench_.history.redo(); });
    redo->setShortcuts({redo->shortcut(), Qt::CTRL | Qt::Key_Y});
    const auto update = [undo, redo, &history] {
        undo->setText(tr("&Undo %1").arg(menuText(history.undoText())).trimmed());
        redo->setText(tr("&Redo %1").arg(menuText(history.redoText())).trimmed());
        setAvailable(undo, history.canUndo(), tr("Nothing has been changed or deleted"));
        setAvailable(redo, history.canRedo(), tr("Nothing has been undone"));
    };
    connect(&history, &QUndoStack::indexChanged, undo, update);
    connect(&workbench_.workspace, &Workspace::deleted, this, [this](const std::string& name) {
        // Or a field that has been typed in would take Ctrl+Z for its own text.
        if (auto* field = qobject_cast<QLineEdit*>(focusWidget())) field->clearFocus();
        statusBar()->showMessage(tr("Deleted “%1”. Ctrl+Z brings it back.").arg(qString(name)), 4000);
    });
    update();
    menu.addActions({undo, redo});
}

void MainWindow::fillViewMenu(QMenu& menu) {
    std::optional<ViewGroup> group;
    for (const ViewEntry& entry : viewEntries()) {
        if (std::exchange(group, entry.group) != entry.group) menu.addSection(titleOf(entry.group, nullptr));
        if (entry.page == "images") {
            menu.addAction(enlarge_);
            continue;
        }
        const QString title = entry.title == tr("Plots")
                                  ? tr("Plots of %1").arg(titleOf(entry.group, nullptr).toLower())
                                  : entry.title;
        QAction* turn = makeCommand(this, qPrintable("view-" + entry.page), title, entry.key, entry.help,
                                    [this, &entry] { choosePage(entry.page); });
        menu.addAction(turn);
        if (entry.purpose.isEmpty()) continue;
        const auto update = [this, turn, &entry] {
            setAvailable(turn, entry.applies(workbench_), tr("It is for %1").arg(entry.purpose));
        };
        for (const auto signal : {&Workspace::runsChanged, &Workspace::runSelected, &Workspace::modified})
            connect(&workbench_.workspace, signal, turn, update);
        connect(&workbench_.volumes, &VolumeController::replaced, turn, update);
        update();
    }
    menu.addSeparator();
    pastStop_ = makeSwitch("past-stop", tr("Look past the &stop"), {},
                           tr("Replay the selected solve on to the residual tolerance, and draw that faded"),
                           [this](bool on) { views_->setLooksPastStop(on); });
    sidebar_ = makeSwitch("sidebar", tr("Settings and &runs"), Qt::Key_F4, tr("Show the column on the left"),
                          [this](bool on) { columns_->widget(0)->setHidden(!on); });

    showsEditor_ =
        makeSwitch("lp-as-text", tr("The problem as &text"), {}, tr("Show an LP or QP in the editor on the right"),
                   [this](bool) { foldEmptyParts(); });
    showsEditor_->setChecked(true);
    dark_ = makeSwitch("dark", tr("&Dark"), {}, tr("A dark palette; exported figures stay light"),
                       [this](bool on) { applyAppearance(on, presentation_->isChecked()); });
    presentation_ = makeSwitch("presentation", tr("&Presentation"), Qt::CTRL | Qt::Key_P,
                               tr("Large type and thick lines, for a projector"), [this](bool on) {
                                   applyAppearance(dark_->isChecked(), on);
                                   // On a small projector, large type leaves no room for three columns.
                                   constexpr int roomForAll = 1600;
                                   sidebar_->setChecked(!on || width() >= roomForAll);
                                   const int left = sidebar_->isChecked() ? 14 * fontMetrics().height() : 0;
                                   const int right = width() * (on ? 34 : 27) / 100;
                                   columns_->setSizes({left, width() - left - right, right});
                               });
    QAction* fullScreen = makeSwitch("full-screen", tr("&Full screen"), Qt::Key_F11, tr("Fill the screen"),
                                     [this](bool on) { on ? showFullScreen() : showNormal(); });
    pastStop_->setChecked(true);
    sidebar_->setChecked(true);
    menu.addActions({pastStop_, sidebar_, showsEditor_, dark_, presentation_, fullScreen});
}

void MainWindow::fillLessonsMenu(QMenu& menu) {
    int number = 0;
    for (const QFileInfo& file : resourceFiles("lessons")) {
        ++number;
        menu.addAction(QString(number < 10 ? "&%1  %2" : "%1  %2").arg(number).arg(headingOf(file)), this,
                       [this, file] { files_.open({file.filePath()}); })
            ->setObjectName(QStringLiteral("lesson-%1").arg(number));
    }
    if (number == 0) menu.addAction(tr("The lessons are not installed"))->setEnabled(false);
    menu.addSeparator();
    menu.addAction(
        makeCommand(this, "open-lesson", tr("&Open a lesson…"), {}, tr("One that you have written"), [this] {
            askForFiles(this, tr("Open a lesson"), {tr("Lessons (*.lesson)")}, false,
                        [this](const QStringList& paths) { files_.open(paths); });
        }));
    menu.addAction(makeCommand(this, "save-step", tr("&Save this view as a step"), {},
                               tr("At the end of your own open lesson, or as the first of a new one"),
                               [this] { author_.saveStep(this, sceneOnScreen()); }));
    menu.addActions(handouts_.lessonCommands());
}

}  // namespace ipmscope
