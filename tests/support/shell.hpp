#pragma once

#include <QCoreApplication>
#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>

#include "tests/support/files.hpp"

namespace ipmscope::test {

struct Finished {
    int status = -1;
    QString out;
    QString err;

    QJsonObject json() const { return QJsonDocument::fromJson(out.toUtf8()).object(); }
};

/// Through a link, so that commands need no quotes around it if the checkout's path has a blank.
inline QString examplesFolder() {
    static const QTemporaryDir folder;
    QFile::link(QString::fromStdString(projectFile("resources/examples")), folder.filePath("examples"));
    return folder.filePath("examples");
}

/// Starts a bash command in the scratch folder, with our programs on the PATH, $examples set, and `python` the
/// one that has the tests' modules.
inline void startShell(QProcess& process, const Scratch& scratch, const QString& command) {
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    environment.insert("PATH", QCoreApplication::applicationDirPath() + ":" + environment.value("PATH"));
    environment.insert("examples", examplesFolder());
    environment.insert("IPMSCOPE_PYTHON", IPMSCOPE_PYTHON);
    process.setProcessEnvironment(environment);
    process.setWorkingDirectory(QString::fromStdString(scratch.path("")));
    process.start("bash", {"-o", "pipefail", "-c", R"(python() { "$IPMSCOPE_PYTHON" "$@"; }; )" + command});
    process.closeWriteChannel();
}

inline Finished waitFor(QProcess& process) {
    const bool ended = process.waitForFinished(600'000) && process.exitStatus() == QProcess::NormalExit;
    return {ended ? process.exitCode() : -1, process.readAllStandardOutput(), process.readAllStandardError()};
}

inline Finished shell(const Scratch& scratch, const QString& command) {
    QProcess process;
    startShell(process, scratch, command);
    return waitFor(process);
}

}  // namespace ipmscope::test
