#include "ui/window/main_window.hpp"

#include <QApplication>
#include <QCloseEvent>
#include <QLineEdit>
#include <QMimeData>
#include <QPlainTextEdit>
#include <QScreen>
#include <QSettings>
#include <QSplitter>
#include <QStatusBar>

#include "ui/forms/file_chooser.hpp"
#include "ui/lessons/lesson_card.hpp"
#include "ui/panels/run_list.hpp"
#include "ui/panels/status_line.hpp"
#include "ui/plots/figure_request.hpp"
#include "ui/scans/scan_dialog.hpp"
#include "ui/style/command.hpp"
#include "ui/style/widgets.hpp"
#include "ui/views/solve_strip.hpp"
#include "ui/views/volume/volume_view.hpp"
#include "ui/window/resources.hpp"

namespace ipmscope {
namespace {

/// Each part comes with its size in a window of 1280 × 720.
QSplitter* makeSplitter(const char* name, Qt::Orientation orientation,
                        std::initializer_list<std::pair<QWidget*, int>> parts) {
    auto* splitter = new QSplitter(orientation);
    splitter->setObjectName(name);
    splitter->setHandleWidth(1);
    splitter->setChildrenCollapsible(false);
    QList<int> sizes;
    for (const auto& [part, size] : parts) {
        splitter->addWidget(part);
        sizes << size;
    }
    splitter->setSizes(sizes);
    return splitter;
}

/// A field would take these for its own text: Ctrl+E on X11, and undo and redo even when it has nothing to undo.
bool isWindowsKey(const QKeyEvent& event, const QObject* field) {
    if (event.keyCombination() == (Qt::CTRL | Qt::Key_E)) return true;
    const bool undoes = event.matches(QKeySequence::Undo);
    if (!undoes && !event.matches(QKeySequence::Redo) && event.keyCombination() != (Qt::CTRL | Qt::Key_Y))
        return false;
    if (const auto* line = qobject_cast<const QLineEdit*>(field))
        return undoes ? !line->isModified() || !line->isUndoAvailable() : !line->isRedoAvailable();
    const auto* editor = qobject_cast<const QPlainTextEdit*>(field);
    return editor != nullptr &&
           !(undoes ? editor->document()->isUndoAvailable() : editor->document()->isRedoAvailable());
}

QStringList localFiles(const QMimeData& data) {
    QStringList paths;
    for (const QUrl& url : data.urls()) {
        if (url.isLocalFile()) paths << url.toLocalFile();
    }
    return paths;
}

}  // namespace

MainWindow::MainWindow()
    : banner_(new Banner),
      welcome_(new Welcome),
      settings_(new SettingsPanel(workbench_)),
      runCommands_(this, workbench_, *settings_),
      gather_(makeCommand(this, "gather", tr("&Gather…"), {},
                          tr("Make a sweep of the studies that separate jobs have saved"),
                          [this] {
                              askForFiles(this, tr("Gather a sweep's studies"),
                                          {tr("Studies and lists of jobs (*.h5 *.jobs.json)")}, true,
                                          [this](const QStringList& paths) {
                                              std::vector<std::string> files;
                                              for (const QString& path : paths) files.push_back(path.toStdString());
                                              turnTo("sweep");
                                              workbench_.sweeps.gather(files);
                                          });
                          })),
      enlarge_(makeSwitch("enlarge", tr("&Large images"), Qt::CTRL | Qt::Key_0,
                          tr("Give the images the room of the plots"), [this](bool on) { enlargeImages(on); })),
      viewBar_(new ViewBar(workbench_)),
      views_(new ViewStack(workbench_, runCommands_.baselines(), gather_)),
      results_(new ResultPanel(workbench_, enlarge_)),
      exports_(*this, workbench_.workspace, files_, *views_, *results_),
      handouts_(*this, workbench_.workspace, lessons_, files_, exports_, *results_),
      editor_(new LpEditor(workbench_)) {
    enlarge_->setIcon(iconOf(Glyph::Enlarge));
    setAcceptDrops(true);
    setWindowIcon(QIcon(resourcePath("ipmscope.svg")));
    layOut();
    buildMenus();
    connectParts();
    connectLessons();
    connectViews();
    connectWelcome();
    updateTitle();
}

MainWindow::~MainWindow() {
    // The widgets refer to the workbench, so they must go first.
    workbench_.workspace.blockSignals(true);
    workbench_.history.blockSignals(true);
    qDeleteAll(findChildren<QWidget*>(Qt::FindDirectChildrenOnly));
}

Request MainWindow::firstRequest() {
    return {"tomography", {{"preset", "paper"}}};
}

void MainWindow::layOut() {
    auto* runs = new QWidget;
    QVBoxLayout* runsLayout = column(runs, 10, 3);
    runsLayout->setContentsMargins(10, 5, 10, 6);
    runsLayout->addLayout(RunList::makeHeading());
    runsLayout->addWidget(new RunList(workbench_.workspace));

    auto* plots = new QWidget;
    plots->setBackgroundRole(QPalette::Base);
    plots->setAutoFillBackground(true);
    QVBoxLayout* plotsLayout = column(plots, 0, 0);
    plotsLayout->addWidget(viewBar_);
    plotsLayout->addSpacing(2);
    strip_ = new SolveStrip(workbench_);
    plotsLayout->addWidget(strip_);
    plotsLayout->addWidget(views_, 1);

    auto* card = new LessonCard(workbench_, lessons_);
    rightColumn_ = makeSplitter("right", Qt::Vertical, {{card, 320}, {editor_, 400}, {results_, 310}});
    connect(card, &LessonCard::outgrown, this, &MainWindow::makeRoomForLesson);
    QSplitter* left = makeSplitter("left", Qt::Vertical, {{settings_, 510}, {runs, 120}});
    // The factors multiply the sizes, so the two share a higher window evenly.
    left->setStretchFactor(0, 1);
    left->setStretchFactor(1, 4);
    columns_ = makeSplitter("columns", Qt::Horizontal, {{left, 245}, {plots, 695}, {rightColumn_, 340}});
    // The form has no use for more width; the plots and images share it.
    for (const int part : {1, 2}) columns_->setStretchFactor(part, 1);
    auto* centre = new QWidget;
    QVBoxLayout* layout = column(centre, 0, 0);
    layout->addWidget(banner_);
    layout->addWidget(welcome_);
    layout->addWidget(columns_, 1);
    setCentralWidget(centre);
    statusBar()->setSizeGripEnabled(false);
    statusBar()->addWidget(new StatusLine(workbench_), 1);
    resize(1280, 720);
    // What does not fit a low window gives way, and does not push it beyond the screen.
    columns_->setMinimumHeight(300);
    columns_->resize(1280, 630);
    columns_->setSizes({245, 695, 340});
}

void MainWindow::connectParts() {
    connect(qApp, &QApplication::focusChanged, this, [this](QWidget* /*before*/, QWidget* now) {
        if (now != nullptr && now->window() == this) now->installEventFilter(this);
    });
    connect(
        &workbench_.runs, &RunController::failed, this, [this](const InputError& error, const Request& request) {
            if (editor_->isVisible() && error.option() == "lp") {
                editor_->showError(error);
                return emit failed(error);
            }
            settings_->isVisible() && settings_->showError(error, request) ? emit failed(error) : showError(error);
        });
    connect(&files_, &StudyFiles::failed, this, &MainWindow::showError);
    connect(&exports_, &ExportCommands::failed, this, &MainWindow::showError);
    connect(&workbench_.volumes, &VolumeController::failed, this, &MainWindow::failed);
    connect(&workbench_.others, &OtherImages::failed, this, &MainWindow::showError);
    connect(results_, &ResultPanel::scanSettingsWanted, this, &MainWindow::importScan);
    connect(views_->findChild<VolumeView*>(), &VolumeView::scanSettingsWanted, this, &MainWindow::importScan);
    connect(&files_, &StudyFiles::volumeOpened, this, [this] { turnTo("volume"); });
    connect(&recovery_, &Recovery::failed, this, &MainWindow::showError);
    connect(&workbench_.workspace, &Workspace::runSelected, banner_, &Banner::clearError);
    connect(&exports_, &ExportCommands::done, this,
            [this](const QString& message) { statusBar()->showMessage(message, 4000); });

    connect(&workbench_.workspace, &Workspace::dropped, this, [this](const std::string& name) {
        statusBar()->showMessage(
            tr("The run “%1” was removed to free memory. P pins a run, and Ctrl+S keeps all.").arg(qString(name)),
            4000);
    });
    connect(&runCommands_, &RunCommands::followed, views_, &ViewStack::resetZoom);
    connect(settings_, &SettingsPanel::fileNeeded, this, [this](const Abilities& can) {
        if (can.importScan) return importScan();
        if (can.editModel) return files_.open({resourcePath("examples/polygon.mps")});
        findChild<QAction*>("open")->trigger();
    });
    connect(editor_, &LpEditor::failed, this, &MainWindow::showError);
    connect(&files_, &StudyFiles::recovered, this, [this](const QString& path) {
        recovery_.adopt(path);
        workbench_.workspace.setModified(true);
    });
    connect(&files_, &StudyFiles::pathChanged, this, [this] {
        if (const Sweep* sweep = workbench_.workspace.study().sweep();
            sweep != nullptr && workbench_.workspace.run() == nullptr) {
            settings_->setRequest(sweep->base.request);
            turnTo("sweep");
        }
        if (workbench_.workspace.study().bench() != nullptr && workbench_.workspace.run() == nullptr)
            turnTo("profile");
        updateTitle();
    });
    connect(&workbench_.workspace, &Workspace::modified, this, &MainWindow::updateTitle);
    connect(&workbench_.workspace, &Workspace::runSelected, this, &MainWindow::updateTitle);
    connect(editor_, &LpEditor::problemWanted, this, &MainWindow::typeNewProblem);
    connect(&workbench_.workspace, &Workspace::replaced, this, [this] {
        if (workbench_.workspace.study().drafts.empty()) return;
        banner_->showOffers(tr("This study holds a typed problem that has an error, or was not solved."),
                            {{tr("Bring it back"), [this] { editor_->bringBack()->trigger(); }}});
    });
}

void MainWindow::begin(const Request& request) {
    settings_->setRequest(request);
    workbench_.runs.start({.request = request, .isWork = false});
    // A newcomer should see at once what the rule saves.
    if (request == firstRequest())
        workbench_.runs.enqueue({.request = request.with({{"rule", "fixtol"}}), .select = false, .isWork = false});
}

void MainWindow::typeNewProblem() {
    lessons_.close();
    workbench_.workspace.follow();
    turnTo("plane");
    showsEditor_->setChecked(true);
    workbench_.runs.start({LpEditor::firstProblem()});
    connect(&workbench_.workspace, &Workspace::runSelected, editor_, qOverload<>(&QWidget::setFocus),
            static_cast<Qt::ConnectionType>(Qt::QueuedConnection | Qt::SingleShotConnection));
}

void MainWindow::setAppearance(bool dark, bool presentation) {
    dark_->setChecked(dark);
    presentation_->setChecked(presentation);
}

void MainWindow::importScan() {
    const Run* run = workbench_.workspace.run();
    const bool isScan = run != nullptr && run->setup.can().importScan;
    if (!isScan) return files_.importScan(StudyFiles::asImported({"scan"}));
    const std::vector<FileStamp> now = stampsOf(run->setup.request, run->setup.stamps);
    const bool mayHaveChanged = now != run->setup.stamps && canReadAgain(run->setup.request, run->setup.stamps);
    files_.importScan(run->setup.request, mayHaveChanged ? nullptr : run->setup.data);
}

void MainWindow::resumeLastUse() {
    remembersLayout_ = true;
    const QSettings stored;
    const QSize room = screen()->availableSize() - QSize(0, 40);  // less a title bar
    if (!restoreGeometry(stored.value("geometry").toByteArray()) && size().boundedTo(room) != size())
        setWindowState(Qt::WindowMaximized);
    for (const char* name : {"columns", "left"})
        findChild<QSplitter*>(name)->restoreState(stored.value(name).toByteArray());
    dark_->setChecked(stored.value("dark", dark_->isChecked()).toBool());
    if (const QString orphan = Recovery::orphan(); !orphan.isEmpty()) {
        banner_->showOffers(tr("ipmscope ended without saving its work on %1.")
                                .arg(QLocale().toString(QFileInfo(orphan).lastModified(), QLocale::ShortFormat)),
                            {{tr("Recover"), [this, orphan] { files_.recover(orphan); }},
                             {tr("Discard"), [orphan] { QFile::remove(orphan); }}});
    }
}

bool MainWindow::isIdle() const {
    return !workbench_.isBusy() && !files_.isBusy() && !exports_.isBusy() && !handouts_.isBusy() &&
           !lessons_.isBusy() && std::ranges::none_of(findChildren<View*>(), &View::isStale) &&
           std::ranges::none_of(findChildren<ScanDialog*>(), &ScanDialog::isBusy);
}

void MainWindow::showError(const InputError& error) {
    banner_->showError(error);
    emit failed(error);
}

void MainWindow::updateTitle() {
    const Run* run = workbench_.workspace.run();
    QString subject = files_.path().isEmpty() && run != nullptr ? qString(run->setup.description.title)
                                                                : QFileInfo(files_.path()).fileName();
    setWindowTitle(subject.isEmpty() ? "ipmscope[*]" : subject.replace("[*]", "[*][*]") + "[*] – ipmscope");
    setWindowModified(workbench_.workspace.isModified());
}

bool MainWindow::event(QEvent* event) {
    if (event->type() != FigureRequest::eventType) return QMainWindow::event(event);
    exports_.exportFigure(static_cast<FigureRequest*>(event)->drawing);
    return true;
}

bool MainWindow::eventFilter(QObject* watched, QEvent* event) {
    return (event->type() == QEvent::ShortcutOverride && isWindowsKey(*static_cast<QKeyEvent*>(event), watched)) ||
           QMainWindow::eventFilter(watched, event);
}

void MainWindow::resizeEvent(QResizeEvent* event) {
    QMainWindow::resizeEvent(event);
    if (lessons_.step() != nullptr) foldEmptyParts();
    // As on a projector at a scale factor of 2, where three columns would leave the plots no room.
    const int narrow = 62 * fontMetrics().height();
    const bool wasNarrow = event->oldSize().isValid() && event->oldSize().width() < narrow;
    if ((width() < narrow) != wasNarrow && !(wasNarrow && presentation_->isChecked()))
        sidebar_->setChecked(wasNarrow);
}

void MainWindow::closeEvent(QCloseEvent* event) {
    if (!mayClose_ && workbench_.workspace.isModified()) {
        event->ignore();
        return files_.afterSecuringWork([this] {
            mayClose_ = true;
            close();
        });
    }
    workbench_.runs.stop();
    workbench_.sweeps.cancel();
    workbench_.benches.cancel();
    workbench_.others.cancelStrip();
    workbench_.volumes.stop();
    if (!remembersLayout_) return;
    QSettings stored;
    stored.setValue("geometry", saveGeometry());
    enlarge_->setChecked(false);
    widenImages(false);
    presentation_->setChecked(false);
    for (const char* name : {"columns", "left"}) stored.setValue(name, findChild<QSplitter*>(name)->saveState());
    stored.setValue("dark", dark_->isChecked());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (!localFiles(*event->mimeData()).isEmpty()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
    if (const QStringList paths = localFiles(*event->mimeData()); !paths.isEmpty()) files_.open(paths);
}

}  // namespace ipmscope
