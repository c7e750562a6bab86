#include "ui/window/view_stack.hpp"

#include <QComboBox>

#include "ui/views/centrality_view.hpp"
#include "ui/views/duals_view.hpp"
#include "ui/views/outer_view.hpp"
#include "ui/views/plane/plane_view.hpp"
#include "ui/views/regions_view.hpp"
#include "ui/views/sweep/sweep_view.hpp"
#include "ui/views/table_view.hpp"
#include "ui/views/volume/volume_view.hpp"
#include "ui/views/weights_view.hpp"

namespace ipmscope {
namespace {

const std::map<std::string, CompareView::Mode> comparisonModes{
    {"compare", CompareView::Mode::PerOuterIteration},
    {"progress", CompareView::Mode::AgainstInnerIterations},
    {"time", CompareView::Mode::AgainstTime},
    {"quality", CompareView::Mode::Quality}};

}  // namespace

ViewStack::ViewStack(Workbench& workbench, QAction* baselines, QAction* gather)
    : inner_(new InnerView(workbench)),
      compare_(new CompareView(workbench, baselines)),
      profile_(new ProfileView(workbench)),
      why_(new WhyView(workbench)) {
    setObjectName("views");
    // The widest row of buttons in any view must not decide how small the window can be.
    setMinimumSize(300, 200);
    const auto add = [this](const char* page, View* view) {
        addWidget(view);
        names_ << page;
    };
    auto* sweep = new SweepView(workbench, gather);
    add("inner", inner_);
    add("outer", new OuterView(workbench));
    add("compare", compare_);
    add("sweep", sweep);
    add("centrality", new CentralityView(workbench));
    add("plane", new PlaneView(workbench));
    add("table", new TableView(workbench));
    add("volume", new VolumeView(workbench));
    add("weights", new WeightsView(workbench));
    add("profile", profile_);
    add("why", why_);
    add("duals", new DualsView(workbench));
    add("regions", new RegionsView(workbench));
    connect(profile_, &ProfileView::runOpened, this, [this] { setCurrentWidget(inner_); });
    connect(sweep, &SweepView::runOpened, this, [this] { setCurrentWidget(inner_); });
}

void ViewStack::turnTo(const std::string& name, const QStringList& panes, const QStringList& watched) {
    if (comparisonModes.contains(name)) {
        compare_->setMode(comparisonModes.at(name));
        setCurrentWidget(compare_);
    } else if (WhyView::modes.contains(qString(name))) {
        why_->setMode(qString(name));
        setCurrentWidget(why_);
    } else if (names_.contains(qString(name))) {
        turnToPage(qString(name));
    }
    for (PlotStack* each : findChildren<PlotStack*>()) {
        const bool isCurrent = currentWidget()->isAncestorOf(each);
        each->showOnly(isCurrent ? panes : QStringList());
        each->watch(isCurrent ? watched : QStringList());
    }
    resetZoom();
}

std::string ViewStack::currentName() const {
    for (const auto& [name, mode] : comparisonModes) {
        if (currentWidget() == compare_ && compare_->mode() == mode) return name;
    }
    return (currentWidget() == why_ ? why_->mode() : currentPage()).toStdString();
}

void ViewStack::setLooksPastStop(bool on) {
    inner_->setLooksPastStop(on);
    why_->setLooksPastStop(on);
}

PlotStack* ViewStack::plot() const {
    const auto* view = dynamic_cast<const PlotView*>(currentWidget());
    return view != nullptr ? &view->plot() : nullptr;
}

QComboBox* ViewStack::measure() const {
    return currentWidget()->findChild<QComboBox*>(currentPage() + "-measure");
}

void ViewStack::resetZoom() const {
    for (PlotStack* each : parentWidget()->findChildren<PlotStack*>()) each->resetZoom();
}

}  // namespace ipmscope
