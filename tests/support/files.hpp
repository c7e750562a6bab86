#pragma once

#include <QDir>
#include <QTemporaryDir>
#include <QTest>

#include "core/io/file.hpp"

namespace ipmscope::test {

inline std::string projectFile(const std::string& name) {
    return IPMSCOPE_SOURCE_DIR "/" + name;
}

/// A file of the public data; docs/data.md says how to lay them out.
inline std::string publicData(const std::string& name) {
    return qEnvironmentVariable("IPMSCOPE_DATA", IPMSCOPE_SOURCE_DIR "/../shared/data").toStdString() + "/" + name;
}

/// A folder that goes with its contents at the end of a test.
class Scratch {
public:
    std::string path(const std::string& name) const {
        return folder_.filePath(QString::fromStdString(name)).toStdString();
    }

    std::string write(const std::string& name, std::string_view bytes) const {
        writeFile(path(name), bytes);
        return path(name);
    }

private:
    QTemporaryDir folder_;
};

}  // namespace ipmscope::test

#define NEED_PUBLIC_DATA()                                                                            \
    do {                                                                                              \
        if (QDir(QString::fromStdString(ipmscope::test::publicData("ct"))).exists()) break;           \
        if (qEnvironmentVariableIsSet("CI")) QFAIL("the public data are missing; set IPMSCOPE_DATA"); \
        QSKIP("the public data are missing; set IPMSCOPE_DATA");                                      \
    } while (false)
