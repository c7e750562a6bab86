#include "ui/window/resources.hpp"

#include <QCoreApplication>
#include <QDir>

namespace ipmscope {

QString resourcePath(const QString& name) {
    // The build tree is laid out as an installation is.
    return QDir::cleanPath(QCoreApplication::applicationDirPath() + "/../share/ipmscope/" + name);
}

QFileInfoList resourceFiles(const QString& folder) {
    return QDir(resourcePath(folder)).entryInfoList(QDir::Files, QDir::Name);
}

}  // namespace ipmscope
