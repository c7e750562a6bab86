#pragma once

#include <QTreeWidget>

#include "ui/control/workspace.hpp"
#include "ui/style/theme.hpp"

namespace ipmscope {

/// The kept runs, to select, rename, pin, hide or delete.
class RunList final : public QTreeWidget {
    Q_OBJECT

public:
    explicit RunList(Workspace& workspace);

    /// To stand above it. The list's own header would take its room from the names.
    static QLayout* makeHeading();

protected:
    void changeEvent(QEvent* event) override;

private:
    void addCommand(const char* name, const QString& text, const QKeySequence& key,
                    const std::function<void(int id)>& act);
    void rebuild();
    void takeEdit(QTreeWidgetItem* item);
    void fillRow(QTreeWidgetItem& item, const KeptRun& kept, const QString& name);
    /// Blank without a stroke.
    QIcon swatchOf(std::optional<Stroke> stroke) const;

    Workspace& workspace_;
    bool rebuilding_ = false;
};

}  // namespace ipmscope
