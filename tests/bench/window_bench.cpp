#include <fmt/format.h>
#include <sys/resource.h>

#include <QApplication>
#include <QDeadlineTimer>
#include <QElapsedTimer>
#include <QTemporaryDir>

#include "core/study/runs/recorder.hpp"
#include "ui/window/main_window.hpp"

namespace ipmscope {
namespace {

/// Runs the event loop until `done`, and returns the longest time for which it did not come round, in milliseconds.
double longestGapUntil(const std::function<bool()>& done) {
    QEventLoop loop;
    QElapsedTimer sinceLast;
    double longest = 0;
    QTimer tick;
    tick.setTimerType(Qt::PreciseTimer);
    QObject::connect(&tick, &QTimer::timeout, [&] {
        longest = std::max(longest, static_cast<double>(sinceLast.nsecsElapsed()) / 1e6);
        sinceLast.start();
        if (done()) loop.quit();
    });
    sinceLast.start();
    tick.start(5);
    loop.exec();
    return longest;
}

double waitFor(int milliseconds) {
    const QDeadlineTimer deadline(milliseconds);
    return longestGapUntil([&] { return deadline.hasExpired(); });
}

void measureWindow() {
    const Request request{"tomography", {{"level", 512}}};
    MainWindow window;
    window.show();
    RunController& runs = window.workbench().runs;
    window.begin({"tomography", {{"level", 32}}});
    waitFor(1000);

    double gap = 0;
    Vector slowdowns;
    for (int seed = 1; seed <= 5; ++seed) {
        const Request seeded = request.with({{"seed", seed}});
        QElapsedTimer wall;
        wall.start();
        std::jthread([&] { runToEnd(seeded); }).join();
        const auto alone = static_cast<double>(wall.restart());
        runs.start({seeded});
        gap = std::max(gap, longestGapUntil([&] { return !runs.isBusy(); }));
        slowdowns.push_back(static_cast<double>(wall.elapsed()) / alone);
        gap = std::max(gap, longestGapUntil([&] { return window.isIdle(); }));
    }
    waitFor(3000);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);

    qint64 slowestStop = 0;
    for (const int delay : {100, 400, 700, 1500, 3000}) {
        runs.start({request});
        gap = std::max(gap, waitFor(delay));
        QElapsedTimer sinceStop;
        sinceStop.start();
        runs.stop();
        gap = std::max(gap, longestGapUntil([&] { return !runs.isBusy(); }));
        slowestStop = std::max(slowestStop, sinceStop.elapsed());
    }
    std::ranges::sort(slowdowns);
    fmt::print(
        "{:.0f} ms\tWindow, level 512: the longest gap in the event loop over five whole runs and five stopped "
        "ones\n",
        gap);
    fmt::print("{} ms\tThe slowest of five Stops\n", slowestStop);
    fmt::print("{:.2f}×\tFrom Run to the end, against the same without the window; the median of {:.2f}\n",
               slowdowns[2], fmt::join(slowdowns, ", "));
    fmt::print("{:.0f} MB\tPeak memory with the five runs kept\n",
               static_cast<double>(usage.ru_maxrss) * 1024 / 1e6);
}

}  // namespace
}  // namespace ipmscope

int main(int argc, char** argv) {
    const QTemporaryDir home;
    for (const char* variable : {"XDG_CONFIG_HOME", "XDG_DATA_HOME"}) qputenv(variable, home.path().toUtf8());
    if (qEnvironmentVariableIsEmpty("DISPLAY")) qputenv("QT_QPA_PLATFORM", "offscreen");
    const QApplication application(argc, argv);
    ipmscope::applyAppearance(false, false);
    ipmscope::measureWindow();
}
