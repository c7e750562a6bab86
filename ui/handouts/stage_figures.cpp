#include "ui/handouts/stage_figures.hpp"

#include "core/study/runs/hindsight.hpp"
#include "core/support/text.hpp"
#include "ui/handouts/epsilon_slider.hpp"
#include "ui/handouts/html.hpp"
#include "ui/views/solve_plots.hpp"

namespace ipmscope {
namespace {

std::string captionOf(const std::string& view, const Workspace& workspace) {
    static const std::map<std::string, std::string> subjects{
        {"inner", "One solve, iteration by iteration"},
        {"table", "One solve, iteration by iteration"},
        {"outer", "The outer iterations"},
        {"compare", "The runs, by outer iteration"},
        {"progress", "Progress against inner iterations"},
        {"time", "Progress against time"},
        {"quality", "Quality against inner iterations"},
        {"centrality", "The share of the complementarity products of each size"},
        {"plane", "The plane"},
        {"system", "The spread of Θ"},
        {"spectrum", "Ritz values of the preconditioned matrix"},
        {"conditioning", "What each predictor found of its spectrum"},
        {"parts", "The parts of the infeasibility"}};
    std::string caption = subjects.contains(view) ? subjects.at(view) : "The view " + view;
    if (!comparesRuns(view) || view == "conditioning")
        caption += ", in the run “" + workspace.nameOfSelected(Naming::WithRule) + "”";
    if (showsOneSolve(view) && workspace.solve() != nullptr)
        caption += ". " + solveTitle(workspace.solve()->context.id).toStdString();
    return caption + ".";
}

bool isCutShort(SolverSettings settings, const SolveTrace& solve) {
    settings.rule = "indicators";
    const std::optional<int> stop = whereItWouldStop(settings, solve.records, solve.context);
    return stop && solve.end && (*stop < solve.iterations() || solve.end->reason == StopReason::Rule);
}

}  // namespace

QString figuresOn(const Stage& stage, const LessonScene& scene) {
    const Workspace& workspace = stage.workbench.workspace;
    QString text;
    if (const auto* why = dynamic_cast<const WhyView*>(&stage.views->current());
        why != nullptr && scene.view == "system") {
        // As real tables, which a phone can scroll.
        text = "<div class=\"system\">" +
               why->textForPage()
                   .replace("<table", "<div class=\"table\"><table")
                   .replace("</table>", "</table></div>") +
               "</div>" + html::figure(why->PlotView::drawing(), captionOf(scene.view, workspace));
    } else if (scene.view != "images") {
        text = html::figure(stage.views->current().drawing(), captionOf(scene.view, workspace));
    }
    if (scene.view == "compare") text += html::comparison(workspace.study());
    if (scene.view == "images" || !scene.layers.empty() || scene.atWork) {
        text += html::picture(stage.results->drawing(), stage.results->shownLayers().join(" and ").toStdString() +
                                                            ", in the run “" +
                                                            workspace.nameOfSelected(Naming::WithRule) + "”.");
    }
    return text;
}

QString sliderOn(Stage& stage, bool mustSpare) {
    Workspace& workspace = stage.workbench.workspace;
    if (workspace.solve() == nullptr) return {};
    const std::vector<SolveTrace>& solves = workspace.run()->solves;
    const auto isSpared = [settings = workspace.run()->settings()](const SolveTrace& solve) {
        return isCutShort(settings, solve);
    };
    std::vector<SolveId> candidates;
    if (isSpared(*workspace.solve())) candidates.push_back(workspace.solve()->context.id);
    if (const auto first = std::ranges::find_if(solves, isSpared); first != solves.end())
        candidates.push_back(first->context.id);
    if (!mustSpare) candidates.push_back(std::ranges::max_element(solves, {}, &SolveTrace::iterations)->context.id);
    for (const SolveId id : candidates) {
        workspace.chooseSolve(id);
        stage.workbench.replays.ofSelectedSolve();
        stage.settle();
        if (const Replay* replay = stage.workbench.replays.ofSelectedSolve();
            replay != nullptr && suitsSlider(*replay))
            return epsilonSlider(*workspace.run(), workspace.nameOfSelected(Naming::WithRule), *replay);
    }
    return {};
}

}  // namespace ipmscope
