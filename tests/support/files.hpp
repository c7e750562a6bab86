#pragma once

#include <QDir>
#include <QStandardPaths>
#include <QTemporaryDir>
#include <QTest>

#include "core/io/file.hpp"

namespace ipmscope::test {

inline std::string projectFile(const std::string& name) {
    return IPMSCOPE_SOURCE_DIR "/" + name;
}

/// A file of the public data, which `./run data` lays out.
inline std::string publicData(const std::string& name) {
    const std::string folder = qEnvironmentVariable("IPMSCOPE_DATA").toStdString();
    return (folder.empty() ? projectFile("tests/data/public") : folder) + "/" + name;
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

// For the large programs that conda-forge lacks. `./run test` installs them on Debian.
#define NEED_PROGRAM(name)                                                    \
    do {                                                                      \
        if (!QStandardPaths::findExecutable(name).isEmpty()) break;           \
        if (qEnvironmentVariableIsSet("CI")) QFAIL(name " is not installed"); \
        QSKIP(name " is not installed");                                      \
    } while (false)

// sources.csv is written last, so a download that was cut short counts as none.
#define NEED_PUBLIC_DATA()                                                                           \
    do {                                                                                             \
        if (QFile::exists(QString::fromStdString(ipmscope::test::publicData("sources.csv")))) break; \
        if (qEnvironmentVariableIsSet("CI")) QFAIL("the public data are missing; see docs/data.md"); \
        QSKIP("the public data are missing");                                                        \
    } while (false)
