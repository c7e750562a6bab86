#include "ui/window/resources.hpp"

#include <QDir>

#include "core/system/process.hpp"

namespace ipmscope {

QString resourcePath(const QString& name) {
    // The build tree is laid out as an installation is.
    return QDir::cleanPath(QFileInfo(QString::fromStdString(os::programPath())).path() + "/../share/ipmscope/" +
                           name);
}

QFileInfoList resourceFiles(const QString& folder) {
    QFileInfoList files = QDir(resourcePath(folder)).entryInfoList(QDir::Files, QDir::Name);
    std::ranges::stable_sort(files, {},
                             [](const QFileInfo& file) { return file.fileName().section(u'-', 0, 0).toInt(); });
    return files;
}

}  // namespace ipmscope
