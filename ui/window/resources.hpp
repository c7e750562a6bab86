#pragma once

#include <QFileInfoList>

namespace ipmscope {

/// For a program whose resources do not lie beside it, as Python's do not.
void setResourceFolder(const QString& folder);

/// A file or folder that ships with the program, such as "lessons".
QString resourcePath(const QString& name);

/// In order of the numbers that their names begin with, and then of their names.
QFileInfoList resourceFiles(const QString& folder);

}  // namespace ipmscope
