#pragma once

#include <QWidget>
#include <map>

#include "ui/window/view_catalogue.hpp"

class QBoxLayout;
class QTabBar;

namespace ipmscope {

/// Chooses among the views that apply: first a group, and then a view in it.
class ViewBar final : public QWidget {
    Q_OBJECT

public:
    explicit ViewBar(Workbench& workbench);

    /// The page on screen is always offered, whether or not it applies.
    void setPage(const QString& page);
    /// What to turn to if the page on screen applied to the run before and does not to this one; else empty.
    QString pageInstead() const;
    /// The user's choice stands until it has applied to some run.
    void insist() { hasApplied_ = false; }

signals:
    void chosen(const QString& page);

protected:
    void resizeEvent(QResizeEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    std::vector<const ViewEntry*> offered(ViewGroup group) const;
    void refresh();
    void chooseGroup(int tab);
    void fitRows();

    Workbench& workbench_;
    QTabBar* groups_;
    QTabBar* pages_;
    QBoxLayout* layout_;
    QString page_ = "inner";
    bool hasApplied_ = true;
    std::map<ViewGroup, QString> lastPages_;
};

}  // namespace ipmscope
