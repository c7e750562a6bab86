#pragma once

#include <QTreeWidget>

#include "ui/control/workspace.hpp"

namespace ipmscope {

/// The kept runs, to select, rename, pin, hide or delete.
class RunList final : public QTreeWidget {
    Q_OBJECT

public:
    explicit RunList(Workspace& workspace);

protected:
    void changeEvent(QEvent* event) override;

private:
    void addCommand(const char* name, const QString& text, const QKeySequence& key,
                    const std::function<void(int id)>& act);
    void rebuild();
    void takeEdit(QTreeWidgetItem* item);
    QIcon swatchOf(const KeptRun& kept) const;

    Workspace& workspace_;
    bool rebuilding_ = false;
};

}  // namespace ipmscope
