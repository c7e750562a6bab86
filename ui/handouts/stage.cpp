#include "ui/handouts/stage.hpp"

#include <QAction>
#include <QEventLoop>
#include <QVBoxLayout>

#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

QStringList qStrings(const std::vector<std::string>& texts) {
    QStringList list;
    for (const std::string& text : texts) list << qString(text);
    return list;
}

}  // namespace

void showScene(const LessonScene& scene, ViewStack& views, ResultPanel& results) {
    views.turnTo(scene.view, qStrings(scene.panes), qStrings(scene.watched));
    views.setLooksPastStop(scene.looksPastStop);
    views.findChild<InnerView*>()->setMarksOtherRules(scene.looksPastStop);
    results.showLayers(qStrings(scene.layers).value(0), qStrings(scene.layers).value(1), scene.atWork);
}

Stage::Stage(ExportProgress progress)
    : views(new ViewStack(workbench, new QAction(this), new QAction(this))),
      results(new ResultPanel(workbench, new QAction(this))),
      progress_(std::move(progress)) {
    setAttribute(Qt::WA_DontShowOnScreen);
    setAttribute(Qt::WA_QuitOnClose, false);
    column(this, 0, 0)->addLayout(row({views, results}));
    resize(1280, 720);
    const auto note = [this](const InputError& error) { failure_ = error; };
    connect(&workbench.runs, &RunController::failed, this, note);
    connect(&workbench.others, &OtherImages::failed, this, note);
    connect(&player, &LessonPlayer::sceneChanged, this, [this] {
        LessonScene scene = player.scene();
        // A page draws the numbers that the window lists.
        if (scene.view == "table") scene.view = "inner";
        showScene(scene, *views, *results);
    });
    show();
}

Stage::~Stage() {
    // The widgets refer to the workbench, so they must go first.
    workbench.workspace.blockSignals(true);
    qDeleteAll(findChildren<QWidget*>(Qt::FindDirectChildrenOnly));
}

void Stage::settle() {
    for (int idlePolls = 0; idlePolls < 2;) {
        QEventLoop loop;
        QTimer::singleShot(10, &loop, &QEventLoop::quit);
        loop.exec();
        if (failure_) throw InputError(*failure_);
        progress_(shareDone);
        const bool isIdle =
            !workbench.isBusy() && !player.isBusy() && std::ranges::none_of(findChildren<View*>(), &View::isStale);
        idlePolls = isIdle ? idlePolls + 1 : 0;
    }
}

}  // namespace ipmscope
