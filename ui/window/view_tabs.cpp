#include "ui/window/view_tabs.hpp"

#include <QComboBox>
#include <QTabBar>

#include "ui/views/centrality_view.hpp"
#include "ui/views/outer_view.hpp"
#include "ui/views/plane/plane_view.hpp"
#include "ui/views/sweep/sweep_view.hpp"
#include "ui/views/table_view.hpp"
#include "ui/views/volume/volume_view.hpp"
#include "ui/views/weights_view.hpp"

namespace ipmscope {
namespace {

const std::map<std::string, CompareView::Mode> comparisons{{"compare", CompareView::Mode::PerOuterIteration},
                                                           {"progress", CompareView::Mode::AgainstInnerIterations},
                                                           {"time", CompareView::Mode::AgainstTime},
                                                           {"quality", CompareView::Mode::Quality}};

}  // namespace

ViewTabs::ViewTabs(Workbench& workbench, QAction* baselines, QAction* gather)
    : inner_(new InnerView(workbench)),
      compare_(new CompareView(workbench, baselines)),
      profile_(new ProfileView(workbench)),
      why_(new WhyView(workbench)) {
    setObjectName("views");
    // The widest row of buttons in any view must not decide how small the window can be.
    setMinimumSize(300, 200);
    tabBar()->setAccessibleName(tr("Views"));
    const auto add = [this](View* view, const QString& title, const QString& help) {
        setTabToolTip(addTab(view, title), help);
        names_ << title.toLower();
    };
    auto* sweep = new SweepView(workbench, gather);
    add(inner_, "Inner", tr("The selected solve, iteration by iteration"));
    add(new OuterView(workbench), "Outer", tr("The selected run, outer iteration by outer iteration"));
    add(compare_, "Compare", tr("The runs side by side"));
    add(sweep, "Sweep", tr("Many values of one or two options at once"));
    add(new CentralityView(workbench), "Centrality", tr("How near the iterate is to the central path"));
    add(new PlaneView(workbench), "Plane", tr("The geometry of a problem in two variables"));
    add(new TableView(workbench), "Table", tr("The selected solve's numbers"));
    add(new VolumeView(workbench), "Volume", tr("All the slices of a scan"));
    add(new WeightsView(workbench), "Weights", tr("A reconstruction at several weights of its penalty"));
    add(profile_, "Profile", tr("Settings compared over a set of problems"));
    add(why_, "Why", tr("The Newton system, its spectrum, and the parts of the infeasibility"));
    connect(profile_, &ProfileView::runOpened, this, [this] { setCurrentWidget(inner_); });
    connect(sweep, &SweepView::runOpened, this, [this] { setCurrentWidget(inner_); });
}

void ViewTabs::turnTo(const std::string& name, const QStringList& panes, const QStringList& watched) {
    if (comparisons.contains(name)) {
        compare_->setMode(comparisons.at(name));
        setCurrentWidget(compare_);
    } else if (WhyView::modes.contains(qString(name))) {
        why_->setMode(qString(name));
        setCurrentWidget(why_);
    } else if (names_.contains(qString(name))) {
        setCurrentIndex(static_cast<int>(names_.indexOf(qString(name))));
    }
    for (PlotStack* each : findChildren<PlotStack*>()) {
        const bool isCurrent = currentWidget()->isAncestorOf(each);
        each->showOnly(isCurrent ? panes : QStringList());
        each->watch(isCurrent ? watched : QStringList());
    }
    resetZoom();
}

std::string ViewTabs::currentName() const {
    for (const auto& [name, mode] : comparisons) {
        if (currentWidget() == compare_ && compare_->mode() == mode) return name;
    }
    return (currentWidget() == why_ ? why_->mode() : names_[currentIndex()]).toStdString();
}

void ViewTabs::setLooksPastStop(bool on) {
    inner_->setLooksPastStop(on);
    why_->setLooksPastStop(on);
}

PlotStack* ViewTabs::plot() const {
    const auto* view = dynamic_cast<const PlotView*>(currentWidget());
    return view != nullptr ? &view->plot() : nullptr;
}

QComboBox* ViewTabs::measure() const {
    return currentWidget()->findChild<QComboBox*>(names_[currentIndex()] + "-measure");
}

void ViewTabs::resetZoom() const {
    for (PlotStack* each : parentWidget()->findChildren<PlotStack*>()) each->resetZoom();
}

}  // namespace ipmscope
