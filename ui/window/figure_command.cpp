#include "ui/window/figure_command.hpp"

#include <QComboBox>
#include <cmath>

#include "core/study/lessons/lesson.hpp"
#include "core/support/text.hpp"
#include "ui/images/result_panel.hpp"
#include "ui/views/inner_view.hpp"
#include "ui/window/view_stack.hpp"

namespace ipmscope {
namespace {

/// By number, with the selected one first.
std::string runsOnScreen(const Study& study, bool others) {
    std::vector<std::string> numbers;
    for (std::size_t index = 0; index < study.runs.size(); ++index) {
        if (others ? study.runs[index].hidden : index != study.selected) continue;
        numbers.insert(index == study.selected ? numbers.begin() : numbers.end(), std::to_string(index + 1));
    }
    return join(numbers, ",");
}

void addWhatIsShown(Options& options, const Workspace& workspace, const ViewStack& views) {
    const std::string view = views.currentName();
    if (const SolveTrace* solve = workspace.solve(); solve != nullptr && showsOneSolve(view))
        options.set(
            "solve",
            QStringLiteral("%1:%2").arg(solve->context.id.outer).arg(solve->context.id.solve).toStdString());
    if (const QComboBox* measure = views.measure())
        options.set("measure", measure->currentData().toString().toStdString());
    if (const auto* axes = views.current().findChild<QComboBox*>("sweep-axes");
        axes != nullptr && axes->isVisible())
        options.set("along", axes->currentData().toString().toStdString());
    if (const auto* inner = dynamic_cast<const InnerView*>(&views.current());
        inner != nullptr && !inner->marksOtherRules())
        options.set("other-rules", "off");
    const PlotStack* plot = views.plot();
    if (plot == nullptr) return;
    if (plot->paneIds().size() < std::ssize(plot->model().panes))
        options.set("panes", plot->paneIds().join(u';').toStdString());
    if (const std::optional<Range>& zoom = plot->zoomRange()) {
        const auto shown = [&](double x) { return plot->model().exponentX ? std::pow(10, x) : x; };
        options.set("x-range",
                    QStringLiteral("%1:%2").arg(shown(zoom->least)).arg(shown(zoom->most)).toStdString());
    }
}

}  // namespace

bool figureNeedsStudy(const Workspace& workspace, const ViewStack& views, const ResultPanel& results) {
    if (workspace.run() == nullptr) return true;
    if (!views.isVisible()) return results.shownLayers().size() > 1 && workspace.study().runs.size() > 1;
    const std::string view = views.currentName();
    return view == "sweep" || view == "profile" || (comparesRuns(view) && workspace.study().runs.size() > 1);
}

std::string figureCommand(const Workspace& workspace, const ViewStack& views, const ResultPanel& results,
                          const FigureSize& size, const std::string& study) {
    const std::string view = views.isVisible() ? views.currentName() : "images";
    if (view == "volume" || view == "weights" || view == "regions" ||
        !(views.isVisible() ? views.current().drawing() : results.drawing()))
        throw InputError("this view has no figure that a command could make again");
    Options options{{"view", view}, {"width", size.widthMm}, {"font-size", size.points}};
    if (size.heightMm) options.set("height", *size.heightMm);
    views.isVisible() ? addWhatIsShown(options, workspace, views)
                      : options.set("layers", results.shownLayers().join(u';').toStdString());
    if (!views.isVisible() && results.shownWork()) options.set("at-work", std::to_string(*results.shownWork()));
    std::string subject = os::commandWord(study);
    if (study.empty()) {
        const Request& request = workspace.run()->setup.request;
        subject = problemWord(request) + flagsAfter(request.options, os::commandWord);
    } else if (view == "sweep" || view == "profile") {
        options.set("which", std::to_string(1 + (view == "sweep" ? workspace.study().selectedSweep
                                                                 : workspace.study().selectedBench)));
    } else {
        options.set("runs", runsOnScreen(workspace.study(), comparesRuns(view) || view == "images"));
    }
    return "ipmscope " + subject + flagsAfter(options, os::commandWord) + " --export figure.pdf";
}

}  // namespace ipmscope
