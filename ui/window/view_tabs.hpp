#pragma once

#include <QTabWidget>

#include "ui/views/compare_view.hpp"
#include "ui/views/inner_view.hpp"
#include "ui/views/profile/profile_view.hpp"
#include "ui/views/why/why_view.hpp"

namespace ipmscope {

/// The views in the middle of the window.
class ViewTabs final : public QTabWidget {
    Q_OBJECT

public:
    ViewTabs(Workbench& workbench, QAction* baselines, QAction* gather);

    /// By one of `viewNames()`. An empty list of panes shows them all.
    void turnTo(const std::string& name, const QStringList& panes = {}, const QStringList& watched = {});
    /// The one of `viewNames()` that is on screen, unless that is the images.
    std::string currentName() const;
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
