#include "ui/window/view_tabs.hpp"

#include <QTabBar>

#include "ui/views/centrality_view.hpp"
#include "ui/views/outer_view.hpp"
#include "ui/views/plane/plane_view.hpp"
#include "ui/views/sweep/sweep_view.hpp"
#include "ui/views/table_view.hpp"
#include "ui/views/volume/volume_view.hpp"
#include "ui/views/weights_view.hpp"

namespace ipmscope {

ViewTabs::ViewTabs(Workbench& bench, QAction* baselines, QAction* gather)
    : inner_(new InnerView(bench)), compare_(new CompareView(bench, baselines)) {
    setObjectName("views");
    tabBar()->setAccessibleName(tr("Views"));
    const auto add = [this](View* view, const QString& title, const QString& help) {
        setTabToolTip(addTab(view, title), help);
        names_ << title.toLower();
    };
    auto* sweep = new SweepView(bench, gather);
    add(inner_, "Inner", tr("The selected solve, iteration by iteration"));
    add(new OuterView(bench), "Outer", tr("The selected run, outer iteration by outer iteration"));
    add(compare_, "Compare", tr("The runs side by side"));
    add(sweep, "Sweep", tr("Many values of a rule's options at once"));
    add(new CentralityView(bench), "Centrality", tr("How near the iterate is to the central path"));
    add(new PlaneView(bench), "Plane", tr("The geometry of a problem in two variables"));
    add(new TableView(bench), "Table", tr("The selected solve's numbers"));
    add(new VolumeView(bench), "Volume", tr("All the slices of a scan"));
    add(new WeightsView(bench), "Weights", tr("A reconstruction at several weights of its penalty"));
    connect(sweep, &SweepView::runOpened, this, [this] { setCurrentWidget(inner_); });
}

void ViewTabs::turnTo(const std::string& name, const QStringList& panes, const QStringList& watched) {
    const std::map<std::string, CompareView::Mode> comparisons{
        {"compare", CompareView::Mode::PerOuterIteration},
        {"progress", CompareView::Mode::AgainstInnerIterations},
        {"quality", CompareView::Mode::Quality}};
    if (comparisons.contains(name)) {
        compare_->setMode(comparisons.at(name));
        setCurrentWidget(compare_);
    } else if (names_.contains(qString(name))) {
        setCurrentIndex(static_cast<int>(names_.indexOf(qString(name))));
    }
    for (PlotStack* plot : findChildren<PlotStack*>()) {
        const bool isCurrent = currentWidget()->isAncestorOf(plot);
        plot->showOnly(isCurrent ? panes : QStringList());
        plot->watch(isCurrent ? watched : QStringList());
    }
    resetZoom();
}

void ViewTabs::resetZoom() const {
    for (PlotStack* plot : parentWidget()->findChildren<PlotStack*>()) plot->resetZoom();
}

}  // namespace ipmscope
