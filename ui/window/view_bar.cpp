#include "ui/window/view_bar.hpp"

#include <QBoxLayout>
#include <QPainter>
#include <QTabBar>
#include <algorithm>

#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

constexpr std::array allViewGroups{ViewGroup::Solve, ViewGroup::Run, ViewGroup::Comparison, ViewGroup::Image};

struct Tab {
    QVariant data;
    QString title;
    QString help;
};

QTabBar* makeTabBar(const char* name, const QString& accessibleName) {
    auto* bar = named(new QTabBar, name, accessibleName);
    bar->setDrawBase(false);
    bar->setExpanding(false);
    bar->setUsesScrollButtons(false);
    return bar;
}

/// In place, so that a press on a tab is not lost.
void setTabs(QTabBar& bar, const std::vector<Tab>& tabs, const QVariant& current) {
    const QSignalBlocker quiet(bar);
    while (bar.count() > std::ssize(tabs)) bar.removeTab(bar.count() - 1);
    int index = 0;
    for (const Tab& tab : tabs) {
        if (index == bar.count()) bar.addTab(tab.title);
        if (bar.tabText(index) != tab.title) bar.setTabText(index, tab.title);
        bar.setTabData(index, tab.data);
        bar.setTabToolTip(index, richText(tab.help));
        if (tab.data == current) bar.setCurrentIndex(index);
        ++index;
    }
    bar.setToolTip(bar.tabToolTip(bar.currentIndex()));
    // A bar that is not yet shown does not tell its layout of a new title.
    bar.updateGeometry();
}

}  // namespace

ViewBar::ViewBar(Workbench& workbench)
    : workbench_(workbench),
      groups_(makeTabBar("view-groups", tr("What to look at"))),
      pages_(makeTabBar("view-pages", tr("Its views"))),
      layout_(new QBoxLayout(QBoxLayout::LeftToRight, this)) {
    layout_->setContentsMargins(4, 0, 8, 0);
    layout_->setSpacing(0);
    layout_->addWidget(groups_, 0, Qt::AlignLeft);
    layout_->addStretch();
    layout_->addWidget(pages_, 0, Qt::AlignLeft | Qt::AlignVCenter);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    connect(groups_, &QTabBar::currentChanged, this, &ViewBar::chooseGroup);
    connect(pages_, &QTabBar::currentChanged, this,
            [this](int tab) { emit chosen(pages_->tabData(tab).toString()); });
    for (const auto signal : {&Workspace::runsChanged, &Workspace::runSelected, &Workspace::modified})
        connect(&workbench.workspace, signal, this, &ViewBar::refresh);
    connect(&workbench.volumes, &VolumeController::replaced, this, &ViewBar::refresh);
    refresh();
}

std::vector<const ViewEntry*> ViewBar::offered(ViewGroup group) const {
    std::vector<const ViewEntry*> entries;
    for (const ViewEntry& entry : viewEntries()) {
        if (entry.group == group && (entry.page == page_ || entry.applies(workbench_))) entries.push_back(&entry);
    }
    return entries;
}

void ViewBar::setPage(const QString& page) {
    if (std::exchange(page_, page) != page) hasApplied_ = false;
    lastPages_[viewEntry(page).group] = page;
    refresh();
}

QString ViewBar::pageInstead() const {
    if (!hasApplied_ || workbench_.workspace.run() == nullptr || viewEntry(page_).applies(workbench_)) return {};
    if (viewEntry(page_).group == ViewGroup::Image && page_ != "images")
        return viewEntry("images").applies(workbench_) ? "images" : "inner";
    return viewEntry("inner").applies(workbench_) ? "inner" : "outer";
}

void ViewBar::refresh() {
    const ViewEntry& current = viewEntry(page_);
    hasApplied_ = hasApplied_ || current.applies(workbench_);
    std::vector<Tab> groups;
    for (const ViewGroup group : allViewGroups) {
        if (!offered(group).empty())
            groups.push_back({static_cast<int>(group), titleOf(group, workbench_.workspace.run()), helpOf(group)});
    }
    setTabs(*groups_, groups, static_cast<int>(current.group));
    std::vector<Tab> pages;
    for (const ViewEntry* entry : offered(current.group)) pages.push_back({entry->page, entry->title, entry->help});
    setTabs(*pages_, pages, page_);
    pages_->setVisible(pages.size() > 1);
    fitRows();
}

void ViewBar::chooseGroup(int tab) {
    const auto group = static_cast<ViewGroup>(groups_->tabData(tab).toInt());
    const std::vector<const ViewEntry*> entries = offered(group);
    const auto last = std::ranges::find(entries, lastPages_[group], &ViewEntry::page);
    emit chosen((last != entries.end() ? *last : entries.front())->page);
}

void ViewBar::fitRows() {
    const bool fits = groups_->sizeHint().width() + pages_->sizeHint().width() + 16 <= width();
    layout_->setDirection(fits ? QBoxLayout::LeftToRight : QBoxLayout::TopToBottom);
}

void ViewBar::resizeEvent(QResizeEvent* /*event*/) {
    fitRows();
}

void ViewBar::paintEvent(QPaintEvent* /*event*/) {
    QPainter(this).fillRect(0, groups_->geometry().bottom(), width(), 1, palette().mid());
}

}  // namespace ipmscope
