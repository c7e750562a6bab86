#include <QAction>
#include <QApplication>
#include <QBoxLayout>
#include <QSplitter>
#include <QStatusBar>

#include "ui/images/tools/image_tools.hpp"
#include "ui/views/regions_view.hpp"
#include "ui/views/volume/volume_view.hpp"
#include "ui/window/main_window.hpp"

/// Which view and which panels are on screen.
namespace ipmscope {
namespace {

bool opensAnotherProblem(const Request& next, const Request& before) {
    const auto namesAnother = [&](const char* option) {
        return next.options.has(option) && next.options.texts(option) != before.options.texts(option);
    };
    return next.family != before.family || namesAnother("file") || namesAnother("sinogram");
}

}  // namespace

void MainWindow::connectViews() {
    connect(viewBar_, &ViewBar::chosen, this, &MainWindow::choosePage);
    connect(views_, &QStackedWidget::currentChanged, this, &MainWindow::showPage);
    connect(&workbench_.runs, &RunController::takingOver, this, &MainWindow::followProblem);
    // Later, since a run may leave before the next one comes, and a hidden editor would lose the keyboard.
    connect(
        &workbench_.workspace, &Workspace::runSelected, this,
        [this] {
            if (const QString page = viewBar_->pageInstead(); !page.isEmpty() && !lessons_.lesson())
                choosePage(page);
            foldEmptyParts();
        },
        Qt::QueuedConnection);
    for (const ImageTools* tools : findChildren<ImageTools*>()) {
        connect(tools, &ImageTools::exportWanted, &exports_, &ExportCommands::exportForTool);
        connect(tools, &ImageTools::tableWanted, this, [this] { choosePage("regions"); });
    }
    connect(findChild<RegionsView*>(), &RegionsView::exportWanted, &exports_, &ExportCommands::exportForTool);
    connect(findChild<VolumeView*>()->enlarge(), &QAction::toggled, this, &MainWindow::foldEmptyParts);
    connect(&workbench_.workspace, &Workspace::replaced, this, [this] {
        const Study& study = workbench_.workspace.study();
        if (std::exchange(isViewAskedFor_, false)) return;
        if (study.volume) return turnTo("volume");
        if (!study.measuring.regions.empty() && viewEntry("regions").applies(workbench_)) turnTo("regions");
    });
    // A curve would give a lesson's answers away.
    connect(&lessons_, &LessonPlayer::sceneChanged, this,
            [this] { workbench_.curves.setAutomatic(!lessons_.lesson()); });
}

void MainWindow::connectWelcome() {
    connect(welcome_, &Welcome::learnWanted, this, [this] {
        try {
            openLesson(1);
        } catch (const InputError& error) {
            showError(error);
        }
    });
    connect(welcome_, &Welcome::tuneWanted, this, [this] {
        welcome_->hide();
        choosePage("sweep");
    });
    connect(welcome_, &Welcome::openWanted, findChild<QAction*>("open"), &QAction::trigger);
    connect(welcome_, &Welcome::dismissed, this,
            [this] { statusBar()->showMessage(tr("Help → Welcome brings that back."), 4000); });
    // Its words are about the first run's problem.
    connect(&lessons_, &LessonPlayer::sceneChanged, welcome_, [this] {
        if (lessons_.lesson()) welcome_->hide();
    });
    connect(&workbench_.workspace, &Workspace::replaced, welcome_, &QWidget::hide);
    connect(&workbench_.runs, &RunController::takingOver, welcome_, [this](const RunOrder& order) {
        if (order.select && order.request.family != firstRequest().family) welcome_->hide();
    });
}

void MainWindow::welcome() {
    lessons_.close();
    turnTo("inner");
    welcome_->show();
    settings_->setRequest(firstRequest());
    workbench_.runs.startOrSelect(RunOrder{.request = firstRequest(), .isWork = false});
}

void MainWindow::turnTo(const std::string& view, const QStringList& panes, const QStringList& watched) {
    enlarge_->setChecked(view == "images");
    views_->turnTo(view, panes, watched);
    viewBar_->insist();
    showPage();
}

void MainWindow::choosePage(const QString& page) {
    if (page != "images") views_->turnToPage(page);
    enlarge_->setChecked(page == "images");
}

void MainWindow::showPage() {
    const QString page = enlarge_->isChecked() ? "images" : views_->currentPage();
    viewBar_->setPage(page);
    // There the key enlarges the volume.
    enlarge_->setShortcut(page == "volume" ? QKeySequence() : Qt::CTRL | Qt::Key_0);
    if (page == "regions") results_->showRegions();
    foldEmptyParts();
    widenImages(page == "regions");
}

void MainWindow::widenImages(bool on) {
    if (on == !narrowColumns_.isEmpty()) return;
    if (!on) return columns_->setSizes(std::exchange(narrowColumns_, {}));
    QList<int> sizes = narrowColumns_ = columns_->sizes();
    const int both = sizes[1] + sizes[2];
    sizes[1] = std::min(sizes[1], std::max(both / 2, 35 * fontMetrics().height()));
    sizes[2] = both - sizes[1];
    columns_->setSizes(sizes);
}

void MainWindow::followProblem(const RunOrder& order) {
    const Run* before = workbench_.workspace.run();
    if (order.select && before != nullptr && !lessons_.lesson() &&
        opensAnotherProblem(order.request, before->setup.request))
        workbench_.workspace.follow();
    if (order.showsImage) {
        enlarge_->setChecked(true);
    } else if (order.select && before != nullptr && before->setup.can().importScan &&
               !order.request.can().importScan && !lessons_.lesson()) {
        enlarge_->setChecked(false);
    }
}

void MainWindow::enlargeImages(bool on) {
    QWidget* focused = focusWidget();
    views_->setVisible(!on);
    if (on) {
        static_cast<QBoxLayout*>(views_->parentWidget()->layout())->addWidget(results_, 1);
    } else {
        rightColumn_->addWidget(results_);
        shareRightColumn();
    }
    results_->show();
    if (focused != nullptr && results_->isAncestorOf(focused)) focused->setFocus();
    showPage();
}

void MainWindow::shareRightColumn() {
    rightColumn_->setSizes({320, 400, 310});
}

void MainWindow::foldEmptyParts() {
    const Study& study = workbench_.workspace.study();
    const Run* run = workbench_.workspace.run();
    const bool hasOnlySets = run == nullptr && !(study.sweeps.empty() && study.benches.empty());
    const bool hasLesson = lessons_.step() != nullptr;
    const bool isLow = height() < 28 * fontMetrics().height();
    const ViewGroup group = viewEntry(enlarge_->isChecked() ? "images" : views_->currentPage()).group;
    // A direct method's map is empty, and serves only to choose a solve.
    const bool isAboutSolves =
        group == ViewGroup::Solve || (group == ViewGroup::Run && viewEntry("inner").applies(workbench_));
    strip_->setHidden(hasOnlySets || (isLow && hasLesson) || !isAboutSolves);
    editor_->setHidden(run == nullptr || !run->setup.can().editModel || !showsEditor_->isChecked() || hasLesson);
    const bool hasImages =
        !hasOnlySets && (run == nullptr || run->setup.can().showSolution) && !enlarge_->isChecked() &&
        !(views_->currentPage() == "volume" && views_->findChild<VolumeView*>()->enlarge()->isChecked());
    rightColumn_->setHidden(!hasImages && !hasLesson && editor_->isHidden());
}

}  // namespace ipmscope
