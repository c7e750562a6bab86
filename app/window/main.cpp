#include "app/common/problem_arguments.hpp"

#include <QApplication>
#include <QDialog>
#include <QFontDatabase>
#include <filesystem>

#include "app/window/figure_arguments.hpp"
#include "core/io/file.hpp"
#include "core/linalg/parallel.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/support/text.hpp"
#include "core/system/process.hpp"
#include "ui/window/launching.hpp"
#include "ui/window/resources.hpp"

namespace ipmscope {
namespace {

struct Launch {
    explicit Launch(CLI::App& app) : arguments(app), figure(app) {
        app.add_option("--lesson", lesson, "Open a lesson, from 1 to 11")->type_name("N");
        app.add_option("--step", step, "Begin the lesson at this step")->type_name("N")->check(CLI::PositiveNumber);
        app.add_option("--slices", slices, "Solve these slices of a scan as a volume")
            ->type_name("A:B")
            ->excludes("--lesson");
        app.add_option("--screenshot", screenshot, "Wait for the run to end, save the window and exit")
            ->type_name("FILE.png");
        app.add_option("--view", view, "The view to show")->check(CLI::IsMember(viewNames()));
        app.add_option("--size", size, "The window's size")->type_name("WIDTHxHEIGHT");
        app.add_flag("--dark", dark, "Use the dark palette");
        app.add_flag("--presentation", presentation, "Use large type and thick lines");
    }

    bool endsByItself() const { return screenshot || !figure.files().empty(); }

    ProblemArguments arguments;
    FigureArguments figure;
    std::optional<int> lesson;
    std::optional<std::size_t> step;
    std::optional<std::string> screenshot;
    std::optional<std::string> slices;
    std::string view;
    std::string size;
    bool dark = false;
    bool presentation = false;
};

bool leavesViewOpen(const Launch& launch) {
    return launch.view.empty() && launch.figure.files().empty() && !launch.figure.choosesAnything();
}

void beginFirstRun(MainWindow& window, const Launch& launch) {
    if (launch.arguments.anyOptionBut("threads"))
        return window.begin(launch.arguments.appliedTo(MainWindow::firstRequest()));
    if (leavesViewOpen(launch) && !Welcome::isDismissed()) window.welcome();
    window.begin(MainWindow::firstRequest());
}

void openWhatWasAskedFor(MainWindow& window, const Launch& launch) {
    const std::string problem = launch.arguments.problem();
    // The number of threads changes no result, so it goes with anything, and holds for all that is opened later.
    setUsualThreadCount(launch.arguments.threads());
    const bool hasOptions = launch.arguments.anyOptionBut("threads");
    if (launch.lesson && (!problem.empty() || hasOptions))
        throw InputError("--lesson brings its own problems and options");
    const bool isOwnLesson = fileExtension(problem) == ".lesson";
    if (launch.step && !launch.lesson && !isOwnLesson)
        throw InputError("--step needs --lesson, or a lesson's file");
    if (launch.lesson) return window.openLesson(*launch.lesson, launch.step.value_or(1) - 1);
    if (problem.empty() && !launch.slices) return beginFirstRun(window, launch);

    std::error_code ignored;
    const bool isFile = findFamily(problem) == nullptr && std::filesystem::exists(problem, ignored);
    const bool isDocument = isFile && (isOwnLesson || isStudyFile(problem) || VolumeReader::recognises(problem));
    if (isDocument && (hasOptions || launch.slices))
        throw InputError(problem + " brings its own options; leave the others out");
    if (isOwnLesson)
        return window.openLesson(std::filesystem::absolute(problem).string(), launch.step.value_or(1) - 1);
    if (isDocument) return window.files().open({qString(problem)});
    const bool isPlain = isFile && holdsPlainArrays(problem);
    const Request request = isPlain ? launch.arguments.appliedTo({"scan", {{"sinogram", std::vector{problem}}}})
                                    : launch.arguments.request();
    if (isPlain && !launch.slices) {
        // The dialog takes its size from the window.
        return QTimer::singleShot(
            0, &window, [&window, request] { window.files().importScan(StudyFiles::asImported(request)); });
    }
    window.begin(request);
    if (!launch.slices && leavesViewOpen(launch) && request.can().importScan) window.turnTo("images");
    if (!launch.slices) return;
    window.workbench().volumes.solve(request, *launch.slices);
    window.turnTo("volume");
}

int runWindow(int argc, char** argv) {
    CLI::App app(
        "A workbench for inexact interior point methods. PROBLEM may also be a saved study, a solver's trace or a "
        "lesson.",
        "ipmscope");
    const auto launch = std::make_unique<Launch>(app);
    if (const auto status = parseArguments(app, argc, argv)) return *status;
    if (launch->screenshot) {
        requireWritable(*launch->screenshot);
        requireNotAnInput(*launch->screenshot, {launch->arguments.problem()});
    }
    launch->figure.check();
    if (!choosePlatform(!launch->figure.files().empty(), launch->endsByItself()))
        throw InputError(
            "there is no display to open a window on; ipmscope-cli, --export and --screenshot work without one");

    int programOnly = 1;
    // The portable archive has fonts of its own. A program that we start must not inherit them.
    const QString fontSettings = resourcePath("fonts/fonts.conf");
    const bool bringsFonts = QFile::exists(fontSettings) && !qEnvironmentVariableIsSet("FONTCONFIG_FILE");
    if (bringsFonts) qputenv("FONTCONFIG_FILE", QFile::encodeName(fontSettings));
    const QApplication application(programOnly, argv);
    if (bringsFonts) {
        QFontDatabase::families();
        qunsetenv("FONTCONFIG_FILE");
    }
    const bool desktopIsDark = setUpApplication();

    MainWindow window;
    window.setAppearance(desktopIsDark && !launch->endsByItself(), false);
    if (!launch->endsByItself()) window.resumeLastUse();
    if (!launch->size.empty()) resizeTo(window, launch->size);
    if (launch->dark || launch->presentation) window.setAppearance(launch->dark, launch->presentation);
    openWhatWasAskedFor(window, *launch);
    if (!launch->view.empty()) window.turnTo(launch->view);
    if (!leavesViewOpen(*launch)) window.keepViewOnOpening();
    window.show();
    if (launch->endsByItself() || launch->figure.choosesAnything())
        launch->figure.apply(window, launch->view, [&] { settle(window); });
    if (!launch->endsByItself()) return window.isVisible() ? QApplication::exec() : 0;
    if (!launch->figure.files().empty()) {
        if (window.findChild<QDialog*>() != nullptr)
            throw InputError("a plain sinogram needs its geometry; give it as 'scan --sinogram FILE'");
        launch->figure.write(window, launch->view, {launch->arguments.problem()});
    }
    if (launch->screenshot) takeScreenshot(window, *launch->screenshot);
    return 0;
}

}  // namespace
}  // namespace ipmscope

int main(int argc, char** argv) {
    ipmscope::os::prepareProgram({argv, argv + argc});
    return ipmscope::reportingErrors("ipmscope", [&] { return ipmscope::runWindow(argc, argv); });
}
