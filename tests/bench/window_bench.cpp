#include <fmt/format.h>
#include <sys/resource.h>

#include <QApplication>
#include <QDeadlineTimer>
#include <QElapsedTimer>
#include <QSlider>
#include <QTemporaryDir>

#include "core/study/runs/recorder.hpp"
#include "core/support/stopwatch.hpp"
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

/// From a move of the slider until the new run is drawn, with its image and its solve's continuation.
double millisecondsToFollow(MainWindow& window, QSlider& slider, int position) {
    QElapsedTimer wall;
    wall.start();
    QEventLoop loop;
    QObject::connect(&window.workbench().workspace, &Workspace::runSelected, &loop, &QEventLoop::quit);
    slider.setSliderPosition(position);
    loop.exec();
    while (!window.isIdle()) QApplication::processEvents(QEventLoop::WaitForMoreEvents);
    QApplication::processEvents();
    return static_cast<double>(wall.nsecsElapsed()) / 1e6;
}

/// The first run's window, with ε's slider held.
struct HeldSlider {
    explicit HeldSlider(bool drawsCurves) {
        window.show();
        window.workbench().curves.setAutomatic(drawsCurves);
        window.begin(MainWindow::firstRequest());
        longestGapUntil([&] { return window.isIdle() && !window.workbench().curves.isBusy(); });
        first = slider.value();
        slider.setSliderDown(true);
    }

    MainWindow window;
    QSlider& slider = *window.findChild<QSlider*>("eps-slider");
    int first = 0;
};

void measureDrag() {
    const std::array moves{1, 2, 3, 4, 5, -1, -2, -3, -4};
    Vector followed(moves.size(), infinity);
    Vector bare(moves.size(), infinity);
    // Solves this short scatter by half, so each time is the least of five.
    for (int round = 0; round < 5; ++round) {
        HeldSlider held(false);
        for (std::size_t k = 0; k < moves.size(); ++k) {
            followed[k] =
                std::min(followed[k], millisecondsToFollow(held.window, held.slider, held.first + moves.at(k)));
            const Request request = held.window.workbench().workspace.run()->setup.request;
            const Stopwatch clock;
            std::jthread([&] { runToEnd(request); }).join();
            bare[k] = std::min(bare[k], 1000 * clock.seconds());
        }
    }
    Vector ratios(moves.size());
    std::ranges::transform(followed, bare, ratios.begin(), std::divides());

    const Stopwatch clock;
    HeldSlider held(true);
    const double secondsOfCurves = clock.seconds();
    Vector known;
    for (const int move : moves) known.push_back(millisecondsToFollow(held.window, held.slider, held.first + move));
    for (Vector* each : {&ratios, &known, &bare}) std::ranges::sort(*each);
    fmt::print(
        "{:.2f}×\tFrom a move of ε to the finished picture, against the bare solve of {:.0f} ms; the median of "
        "{:.2f}\n",
        ratios[ratios.size() / 2], bare[bare.size() / 2], fmt::join(ratios, ", "));
    fmt::print("{:.0f} ms\tThe same for a value on the curve; the median of {:.0f}\n", known[known.size() / 2],
               fmt::join(known, ", "));
    fmt::print("{:.0f} s\tFrom the start until both sliders' curves are whole\n", secondsOfCurves);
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
    // The first measures the process's peak memory.
    if (!QApplication::arguments().contains("drag")) ipmscope::measureWindow();
    ipmscope::measureDrag();
}
