#include "ui/control/recovery.hpp"

#include <QDir>
#include <QStandardPaths>
#include <QUuid>

#include "core/study/storage/study_file.hpp"

namespace ipmscope {
namespace {

QDir recoveryFolder() {
    return {QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery"};
}

}  // namespace

Recovery::Recovery(const Workspace& workspace)
    : workspace_(workspace),
      path_(recoveryFolder().filePath(QUuid::createUuid().toString(QUuid::Id128) + ".h5")),
      lock_(path_ + ".lock") {
    delay_.setSingleShot(true);
    delay_.setInterval(2000);
    connect(&delay_, &QTimer::timeout, this, &Recovery::save);
    connect(worker_.get(), &Worker::failed, this, &Recovery::failed);
    connect(&workspace, &Workspace::modified, this, [this] {
        if (!delay_.isActive()) delay_.start();
    });
}

Recovery::~Recovery() {
    worker_.reset();
    QFile::remove(path_);
}

void Recovery::save() {
    if (worker_->isBusy()) return delay_.start();
    if (!workspace_.isModified()) {
        QFile::remove(path_);
        return;
    }
    if (!lock_.isLocked() && recoveryFolder().mkpath(".")) lock_.tryLock();
    Study copy = workspace_.study();
    // Replay makes the earlier frames again, and they are most of a study's size.
    for (KeptRun& kept : copy.runs) {
        if (!kept.run.frames.empty())
            kept.run.frames.erase(kept.run.frames.begin(), std::prev(kept.run.frames.end()));
    }
    worker_->start([copy = std::move(copy), path = path_.toStdString()](
                       const std::stop_token&, const Worker::Post&) { saveStudy(copy, path); });
}

void Recovery::adopt(const QString& orphanPath) {
    if (!lock_.isLocked()) lock_.tryLock();
    QFile::remove(path_);
    QFile::rename(orphanPath, path_);
}

QString Recovery::orphan() {
    for (const QFileInfo& file : recoveryFolder().entryInfoList({"*.h5"}, QDir::Files, QDir::Time)) {
        QLockFile owner(file.filePath() + ".lock");
        owner.setStaleLockTime(0);
        if (owner.tryLock()) return file.filePath();
    }
    return {};
}

}  // namespace ipmscope
