#pragma once

#include <QStackedWidget>

#include "ui/views/compare_view.hpp"
#include "ui/views/inner_view.hpp"
#include "ui/views/profile/profile_view.hpp"
#include "ui/views/why/why_view.hpp"

namespace ipmscope {

/// The views in the middle of the window, one at a time.
class ViewStack final : public QStackedWidget {
    Q_OBJECT

public:
    ViewStack(Workbench& workbench, QAction* baselines, QAction* gather);

    /// By one of `viewNames()`. An empty list of panes shows them all.
    void turnTo(const std::string& name, const QStringList& panes = {}, const QStringList& watched = {});
    /// The one of `viewNames()` that is on screen, unless that is the images.
    std::string currentName() const;
    /// The same without its mode, such as "why" or "compare"; `turnToPage` takes that.
    QString currentPage() const { return names_[currentIndex()]; }
    void turnToPage(const QString& page) { setCurrentIndex(static_cast<int>(names_.indexOf(page))); }
    /// Of the current view; null if it has none.
    PlotStack* plot() const;
    QComboBox* measure() const;
    ProfileView& profile() const { return *profile_; }
    const View& current() const { return *static_cast<View*>(currentWidget()); }
    void setLooksPastStop(bool on);
    void resetZoom() const;

private:
    InnerView* inner_;
    CompareView* compare_;
    ProfileView* profile_;
    WhyView* why_;
    QStringList names_;
};

}  // namespace ipmscope
