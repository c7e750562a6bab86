// Before Qt, whose "slots" is a name in Python's headers.
#include "app/python/call.hpp"

#include <QApplication>

#include "app/python/marks.hpp"
#include "core/io/file.hpp"
#include "ui/window/launching.hpp"
#include "ui/window/resources.hpp"

namespace ipmscope::python {
namespace {

struct Looks {
    std::string view;
    std::string size;
    bool isDark = false;
    /// Empty unless the window ends by itself.
    std::string screenshot;
};

/// There can be only one in a process, so it stays for the next call.
void startApplication(bool endsByItself) {
    if (QCoreApplication::instance() == nullptr) {
        const bool wasPlatformGiven = qEnvironmentVariableIsSet("QT_QPA_PLATFORM");
        choosePlatform(false, endsByItself);
        static int count = 1;
        static std::string name = "ipmscope";
        static std::array<char*, 2> arguments{name.data(), nullptr};
        new QApplication(count, arguments.data());
        // The programs that Python starts must not inherit it.
        if (!wasPlatformGiven) qunsetenv("QT_QPA_PLATFORM");
    }
    if (qobject_cast<QApplication*>(QCoreApplication::instance()) == nullptr)
        throw std::runtime_error("this process has a Qt application without widgets, so it cannot open the window");
}

void waitUntilClosed(const MainWindow& window, const std::stop_token& stop) {
    QEventLoop loop;
    QTimer poll;
    QObject::connect(&poll, &QTimer::timeout, &loop, [&] {
        if (!window.isVisible() || stop.stop_requested()) loop.quit();
    });
    poll.start(50);
    loop.exec();
    throwIfCancelled(stop);
}

Study finished(Study study) {
    for (KeptRun& kept : study.runs) {
        if (!kept.run.summary) kept.run.endEarly({Status::Cancelled, "The window was closed before it had ended."});
    }
    return study;
}

Study show(const std::optional<Request>& request, Study study, const Looks& looks, const std::stop_token& stop) {
    const bool endsByItself = !looks.screenshot.empty();
    const bool desktopIsDark = setUpApplication();
    MainWindow window;
    window.closeWithoutAsking();
    window.setAppearance(desktopIsDark && !endsByItself, false);
    if (!endsByItself) window.resumeLastUse();
    if (!looks.size.empty()) resizeTo(window, looks.size);
    if (looks.isDark) window.setAppearance(true, false);
    if (request) {
        window.begin(*request);
        window.workbench().workspace.setMeasuring(study.measuring);
        if (request->can().giveErrorBars && request->family != MainWindow::firstRequest().family)
            window.turnTo("images");
    } else {
        window.files().replaceStudy(std::move(study), {});
    }
    if (!looks.view.empty()) window.turnTo(looks.view);
    window.show();
    endsByItself ? takeScreenshot(window, looks.screenshot, {stop, false}) : waitUntilClosed(window, stop);
    return finished(window.workbench().workspace.study());
}

Study explore(Call& call, const std::optional<Request>& request, Study study, const std::optional<Marks>& marks,
              const Looks& looks) {
    call.run([&](const std::stop_token& stop) {
        const auto cleanUp = qScopeGuard([] {
            BuiltProblem::forgetNewest();
            // Otherwise the window would stay on the screen until the next call.
            if (QCoreApplication::instance() != nullptr) QCoreApplication::processEvents();
        });
        if (!looks.screenshot.empty()) requireWritable(looks.screenshot);
        if (request) {
            // Bad input is raised, before any window opens. The window finds the problem built.
            const Prepared prepared = prepare(*request, nullptr, stop);
            std::vector<std::string> notices;
            if (marks) study.measuring = marks->measuring(shapeOfSolution(prepared), notices);
        }
        startApplication(!looks.screenshot.empty());
        study = show(request, std::move(study), looks, stop);
    });
    return study;
}

void bindWindow(py::module_& module) {
    module.attr("views") = viewNames();
    module.def("set_resources", [](const std::string& folder) { setResourceFolder(qString(folder)); });
    module.def("can_start", [](bool endsByItself) { return endsByItself || choosePlatform(false, false); });
    module.def("has_application", [] { return QCoreApplication::instance() != nullptr; });
    module.def("start_application", startApplication);
    module.def("explore", [](Call& call, const std::optional<Request>& request, const Study& study,
                             const std::optional<Marks>& marks, const std::string& view, const std::string& size,
                             bool isDark, const std::string& screenshot) {
        return explore(call, request, study, marks, {view, size, isDark, screenshot});
    });
}

}  // namespace
}  // namespace ipmscope::python

PYBIND11_MODULE(_window, module) {  // NOLINT: the macro's own code
    ipmscope::python::bindWindow(module);
}
