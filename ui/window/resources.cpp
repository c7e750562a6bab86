#include "ui/window/resources.hpp"

#include <QDir>

#include "core/system/process.hpp"

namespace ipmscope {
namespace {

QString& resourceFolder() {
    // The build tree is laid out as an installation is.
    static QString folder = QFileInfo(QString::fromStdString(os::programPath())).path() + "/../share/ipmscope";
    return folder;
}

}  // namespace

void setResourceFolder(const QString& folder) {
    resourceFolder() = folder;
}

QString resourcePath(const QString& name) {
    return QDir::cleanPath(resourceFolder() + "/" + name);
}

QFileInfoList resourceFiles(const QString& folder) {
    QFileInfoList files = QDir(resourcePath(folder)).entryInfoList(QDir::Files, QDir::Name);
    std::ranges::stable_sort(files, {},
                             [](const QFileInfo& file) { return file.fileName().section(u'-', 0, 0).toInt(); });
    return files;
}

}  // namespace ipmscope
