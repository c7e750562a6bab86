#pragma once

#include <QApplication>
#include <QComboBox>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMimeData>
#include <QTest>

#include "core/io/file.hpp"
#include "ui/plots/plot_pane.hpp"
#include "ui/window/main_window.hpp"

namespace ipmscope::test {

/// The real window, and the user's hands on it.
class Driver {
public:
    Driver() {
        window.show();
        window.activateWindow();
        require(QTest::qWaitForWindowActive(&window), "the window to come up");
    }

    explicit Driver(const Request& request) : Driver() {
        window.begin(request);
        settle();
    }

    static void waitUntil(const std::function<bool()>& holds, const char* what) {
        require(QTest::qWaitFor(holds, 240'000), what);
    }

    /// Waits until all work is done and shown, and no slider is about to start more.
    void settle() {
        const auto isPending = [](const QTimer* timer) { return timer->isActive(); };
        do {
            waitUntil([&] { return window.isIdle(); }, "the window to become idle");
            QTest::qWait(20);
        } while (!window.isIdle() || std::ranges::any_of(window.findChildren<QTimer*>("settle"), isPending));
    }

    /// Of widgets that share a name, the newest: a replaced form lingers until the event loop deletes it.
    template <class Object = QWidget>
    Object& the(const QString& name = {}) {
        QList<Object*> found = window.findChildren<Object*>(name);
        require(!found.isEmpty(), qPrintable("the object " + name));
        return *found.back();
    }

    Workspace& workspace() { return window.workbench().workspace; }
    const Run& run() { return *workspace().run(); }
    std::size_t runCount() { return workspace().study().runs.size(); }
    QString text(const QString& label) { return the<QLabel>(label).text(); }
    PlotStack& plot(const QString& name) { return the<PlotStack>(name); }

    void trigger(const QString& action) { the<QAction>(action).trigger(); }
    void click(const QString& name) { QTest::mouseClick(&the(name), Qt::LeftButton); }
    void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {}) { QTest::keyClick(&window, key, modifiers); }

    static void type(QLineEdit& line, const QString& text) {
        line.selectAll();
        QTest::keyClick(&line, Qt::Key_Delete);
        QTest::keyClicks(&line, text);
        QTest::keyClick(&line, Qt::Key_Return);
    }

    void enter(const QString& option, const QString& text) { type(the<QLineEdit>(option + "-input"), text); }

    void choose(const QString& chooser, const QString& text) {
        auto& box = the<QComboBox>(chooser);
        const int index = box.findText(text, Qt::MatchStartsWith);
        require(index >= 0, qPrintable("the choice " + text));
        box.setCurrentIndex(index);
        emit box.activated(index);
    }

    /// Answers the file dialog that a command has opened.
    void submit(const std::string& path) {
        auto& dialog = the<QFileDialog>();
        dialog.findChild<QLineEdit*>("fileNameEdit")->setText(QString::fromStdString(path));
        static_cast<QDialog&>(dialog).accept();
    }

    void answerWith(const std::string& path) {
        submit(path);
        settle();
    }

    /// Returns what was written.
    QString exportTo(const QString& action, const std::string& path) {
        trigger(action);
        answerWith(path);
        return QString::fromStdString(readBytes(path));
    }

    void drop(const std::vector<std::string>& paths) {
        QMimeData data;
        QList<QUrl> urls;
        for (const std::string& path : paths) urls << QUrl::fromLocalFile(QString::fromStdString(path));
        data.setUrls(urls);
        QDragEnterEvent enter({50, 50}, Qt::CopyAction, &data, Qt::LeftButton, {});
        QDropEvent drop({50, 50}, Qt::CopyAction, &data, Qt::LeftButton, {});
        QApplication::sendEvent(&window, &enter);
        QApplication::sendEvent(&window, &drop);
    }

    static void move(QWidget& widget, QPointF to, Qt::MouseButtons held = Qt::NoButton) {
        QMouseEvent event(QEvent::MouseMove, to, widget.mapToGlobal(to), Qt::NoButton, held, {});
        QApplication::sendEvent(&widget, &event);
    }

    /// `meanwhile` looks on before the button is released.
    static void drag(QWidget& widget, QPointF from, QPointF to, const std::function<void()>& meanwhile = {}) {
        QTest::mousePress(&widget, Qt::LeftButton, {}, from.toPoint());
        move(widget, (from + to) / 2, Qt::LeftButton);
        move(widget, to.toPoint(), Qt::LeftButton);
        if (meanwhile) meanwhile();
        QTest::mouseRelease(&widget, Qt::LeftButton, {}, to.toPoint());
    }

    static void wheel(QWidget& widget, QPointF at, int notches) {
        QWheelEvent event(at, widget.mapToGlobal(at), {}, {0, 120 * notches}, Qt::NoButton, {}, Qt::NoScrollPhase,
                          false);
        QApplication::sendEvent(&widget, &event);
    }

    static QPointF placeOf(const PlotPane& pane, double x, double value) {
        return {pane.mapping().pixelOfX(x), pane.mapping().pixelOfValue(value)};
    }

    MainWindow window;

private:
    static void require(bool holds, const char* what) {
        if (!holds) qFatal("gave up on %s", what);
    }
};

inline Request smallTomography() {
    return {"tomography", {{"level", 24}, {"preset", "paper"}}};
}

}  // namespace ipmscope::test
