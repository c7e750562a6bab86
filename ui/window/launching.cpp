#include "ui/window/launching.hpp"

#include <QApplication>
#include <QBuffer>
#include <QDeadlineTimer>
#include <QDialog>
#include <QPainter>
#include <QRegularExpression>

#include "core/io/file.hpp"
#include "core/support/text.hpp"
#include "core/system/process.hpp"

namespace ipmscope {
namespace {

QPixmap withDialogs(MainWindow& window) {
    QPixmap picture = window.grab();
    for (QDialog* dialog : window.findChildren<QDialog*>()) {
        if (dialog->isVisible())
            QPainter(&picture).drawPixmap(window.rect().center() - dialog->rect().center(), dialog->grab());
    }
    return picture;
}

}  // namespace

bool choosePlatform(bool staysOffScreen, bool endsByItself) {
    if ((os::hasDisplay() && !staysOffScreen) || !qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) return true;
    if (!endsByItself) return false;
    qputenv("QT_QPA_PLATFORM", "offscreen");
    // That platform warns of what only a window on a screen would need.
    qInstallMessageHandler([](QtMsgType type, const QMessageLogContext&, const QString& text) {
        if (type == QtCriticalMsg || type == QtFatalMsg) std::fprintf(stderr, "%s\n", qPrintable(text));
    });
    return true;
}

bool setUpApplication() {
    QApplication::setOrganizationName("ipmscope");
    QApplication::setApplicationName("ipmscope");
    QApplication::setDesktopFileName("ipmscope");
    static const bool desktopIsDark = QApplication::palette().window().color().lightness() < 128;
    applyAppearance(false, false);
    return desktopIsDark;
}

void resizeTo(MainWindow& window, const std::string& size) {
    const QRegularExpressionMatch match =
        QRegularExpression("^([1-9]\\d{2,3})x([1-9]\\d{2,3})$").match(qString(size));
    if (!match.hasMatch()) throw InputError("--size is " + inQuotes(size) + ", but must read like 1280x720");
    window.setWindowState(Qt::WindowNoState);
    window.resize(match.captured(1).toInt(), match.captured(2).toInt());
}

void settle(MainWindow& window, const Waiting& waiting) {
    QEventLoop loop;
    std::optional<InputError> failure;
    QObject::connect(&window, &MainWindow::failed, &loop, [&](const InputError& error) {
        if (waiting.throwsFailure) failure = error;
    });
    QTimer poll;
    int idlePolls = 0;
    QObject::connect(&poll, &QTimer::timeout, &loop, [&] {
        idlePolls = window.isIdle() ? idlePolls + 1 : 0;
        if (failure || idlePolls == 3 || waiting.stop.stop_requested()) loop.quit();
    });
    poll.start(25);
    loop.exec();
    throwIfCancelled(waiting.stop);
    if (failure) throw InputError(*failure);
}

void takeScreenshot(MainWindow& window, const std::string& path, const Waiting& waiting) {
    settle(window, waiting);
    // Half a curve is a true picture too, so a slow machine does not wait for the rest.
    for (const QDeadlineTimer patience(20'000); window.workbench().curves.isBusy() && !patience.hasExpired();)
        settle(window, waiting);
    requireNotAnInput(path, inputFiles(window.workbench().workspace.study()));
    QBuffer picture;
    if (!withDialogs(window).save(&picture, "PNG"))
        throw InputError("cannot write " + path + ": the picture could not be encoded");
    writeFile(path, picture.data().toStdString());
}

}  // namespace ipmscope
