#include <QSplitter>
#include <QStatusBar>

#include "ui/window/main_window.hpp"
#include "ui/window/resources.hpp"

namespace ipmscope {

void MainWindow::connectLessons() {
    connect(&files_, &StudyFiles::lessonRead, this, [this](const Lesson& lesson) {
        try {
            author_.open(lesson);
        } catch (const InputError& error) {
            showError(error);
        }
    });
    connect(&files_, &StudyFiles::replacing, &lessons_, &LessonPlayer::close);
    connect(&lessons_, &LessonPlayer::sceneChanged, this, &MainWindow::showLessonScene);
    connect(&author_, &LessonAuthor::failed, this, &MainWindow::showError);
    connect(&author_, &LessonAuthor::done, this, [this](const QString& message) {
        banner_->clearError();
        statusBar()->showMessage(message, 6000);
    });
}

void MainWindow::openLesson(int number, std::size_t step) {
    const QFileInfoList files = resourceFiles("lessons");
    if (files.isEmpty())
        throw InputError(
            "the lessons are not installed: there are none in " + resourcePath("lessons").toStdString(), "lesson");
    if (number < 1 || number > files.size()) {
        throw InputError(
            "--lesson is " + std::to_string(number) + ", but must be from 1 to " + std::to_string(files.size()),
            "lesson");
    }
    openLesson(files[number - 1].filePath().toStdString(), step);
}

void MainWindow::showLessonScene() {
    const LessonScene scene = lessons_.lesson() ? lessons_.scene() : LessonScene();
    enlarge_->setChecked(scene.view == "images");
    pastStop_->setChecked(scene.looksPastStop);
    results_->show();
    showScene(scene, *views_, *results_);
    if (!lessons_.lesson()) views_->findChild<InnerView*>()->setMarksOtherRules(false);
    foldEmptyParts();
    if (!lessons_.lesson()) shareRightColumn();
    if (isVisible()) makeRoomForLesson(rightColumn_->widget(0)->height());
}

LessonScene MainWindow::sceneOnScreen() const {
    LessonScene scene{.view = views_->isVisible() ? views_->currentName() : "images",
                      .looksPastStop = pastStop_->isChecked(),
                      .atWork = results_->shownWork()};
    if (const SolveTrace* solve = workbench_.workspace.solve(); solve != nullptr && showsOneSolve(scene.view))
        scene.solve = solve->context.id;
    const PlotStack* plot = views_->isVisible() ? views_->plot() : nullptr;
    if (plot != nullptr && plot->paneIds().size() < std::ssize(plot->model().panes)) {
        for (const QString& pane : plot->paneIds()) scene.panes.push_back(pane.toStdString());
    }
    if (const QStringList shown = results_->shownLayers();
        scene.view == "images" || shown.front() != qString(layers::solution) || shown.size() > 1) {
        for (const QString& layer : shown) scene.layers.push_back(layer.toStdString());
    }
    return scene;
}

void MainWindow::makeRoomForLesson(int height) {
    if (enlarge_->isChecked() || !lessons_.lesson()) return;
    // Images that the step does not speak of give way before its text does.
    const int left = rightColumn_->height() - height;
    if (left < results_->minimumSizeHint().height() && lessons_.scene().layers.empty()) results_->hide();
    rightColumn_->setSizes({height, 0, std::max(1, left)});
}

}  // namespace ipmscope
