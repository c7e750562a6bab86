#pragma once

#include <QLockFile>

#include "ui/control/worker.hpp"
#include "ui/control/workspace.hpp"

namespace ipmscope {

/// Keeps a copy of unsaved work on disk, for after a crash. A window that closes in good order leaves none.
class Recovery final : public QObject {
    Q_OBJECT

public:
    explicit Recovery(const Workspace& workspace);
    ~Recovery() override;

    /// The newest copy whose window is gone; empty if there is none.
    static QString orphan();
    /// Makes an orphan this window's own copy.
    void adopt(const QString& orphanPath);

signals:
    void failed(const ipmscope::InputError& error);

private:
    void save();

    const Workspace& workspace_;
    QString path_;
    QLockFile lock_;
    QTimer delay_;
    std::unique_ptr<Worker> worker_ = std::make_unique<Worker>();
};

}  // namespace ipmscope
