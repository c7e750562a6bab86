#include <QApplication>
#include <QTemporaryDir>

#include "tests/support/suite.hpp"
#include "ui/style/theme.hpp"

int main(int argc, char** argv) {
    // The tests must neither see nor touch the user's own settings and recovery files.
    const QTemporaryDir home;
    for (const char* variable : {"XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME", "XDG_RUNTIME_DIR"})
        qputenv(variable, home.path().toUtf8());
    if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) qputenv("QT_QPA_PLATFORM", "offscreen");
    const QApplication application(argc, argv);
    QApplication::setOrganizationName("ipmscope");
    QApplication::setApplicationName("ipmscope");
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    ipmscope::applyAppearance(false, false);
    return ipmscope::test::runSuite(argc, argv);
}
