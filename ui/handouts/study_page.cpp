#include "ui/handouts/study_page.hpp"

#include "core/problems/explicit/model_edits.hpp"
#include "core/study/reports/reports.hpp"
#include "core/support/text.hpp"
#include "ui/handouts/html.hpp"
#include "ui/handouts/stage_figures.hpp"
#include "ui/style/typeset.hpp"

namespace ipmscope {
namespace {

QString figuresOfView(Stage& stage, const std::string& view) {
    const LessonScene scene{.view = view};
    showScene(scene, *stage.views, *stage.results);
    stage.settle();
    return figuresOn(stage, scene);
}

QString heading(const std::string& text) {
    return "<h2>" + html::escaped(text) + "</h2>\n";
}

QString folded(const char* summary, const QString& content) {
    return QStringLiteral("<details><summary>%1</summary>\n").arg(summary) + content + "</details>\n";
}

QString outcomeText(const Run& run) {
    const Description& description = run.setup.description;
    QString text = html::paragraph(description.title + ". " + headline(run) + ". " +
                                   (run.summary ? run.summary->verdict.message : ""));
    if (run.isOptimal())
        text += html::paragraph("The objective is " +
                                QString::number(run.summary->last.objective, 'g', 9).toStdString() + ".");
    for (const Remedy& remedy : description.remedies) text += html::paragraph(remedy.sentence());
    for (const Doubt& doubt : description.doubts) text += html::paragraph(doubt.sentence, "warning");
    for (const Notice& notice : description.notices) text += html::paragraph(notice.sentence, "note");
    return text;
}

QString solutionTables(const Run& run) {
    std::vector<std::vector<std::string>> quality{{"Quality", "Of", "Value"}};
    for (const Figure& figure : run.lastQuality())
        quality.push_back({figure.name, figure.channel, shortNumber(figure.value).toStdString()});
    QString text = quality.size() > 1 ? html::table(quality) : QString();
    const std::vector<std::string>& names = run.setup.description.variableNames;
    if (!run.solution || names.empty() || names.size() != run.solution->values.size()) return text;

    constexpr std::size_t mostListed = 200;
    std::vector<std::vector<std::string>> values{{"Variable", "Value"}};
    for (std::size_t j = 0; j < std::min(names.size(), mostListed); ++j)
        values.push_back({names[j], QString::number(run.solution->values[j], 'g', 6).toStdString()});
    const std::string rest =
        "These are the first " + std::to_string(mostListed) + " of " + grouped(std::ssize(names)) + ".";
    return text + folded(run.isOptimal() ? "The solution" : "The last point, which is not optimal",
                         html::table(values) + (names.size() > mostListed ? html::paragraph(rest, "note") : ""));
}

QString settingsText(const Setup& setup) {
    std::vector<std::vector<std::string>> rows{{"Option", "Value"}};
    for (const auto& [name, value] : setup.inForce) {
        if (name != "lp") rows.push_back({name, toText(value)});
    }
    QString text = "<pre>" + html::escaped(commandLine(setup.request)) + "</pre>\n" + html::table(rows);
    const std::optional<std::string> model =
        setup.can().editModel ? editedText(*setup.data, setup.inForce) : std::nullopt;
    constexpr std::size_t longestShown = 4000;
    if (model && model->size() <= longestShown) text = "<pre>" + html::escaped(*model) + "</pre>\n" + text;
    return folded("The problem and its settings", text);
}

/// Runs are compared within their family.
QString comparisons(Stage& stage, const std::vector<int>& ids) {
    Workspace& workspace = stage.workbench.workspace;
    const int selected = ids.empty() ? 0 : workspace.selected()->id;
    std::map<std::string, std::vector<int>> byFamily;
    for (const int id : ids) byFamily[workspace.find(id)->run.setup.request.family].push_back(id);
    const auto showOnly = [&](const std::vector<int>& shown) {
        for (const int id : ids)
            workspace.edit(id, [&](KeptRun& kept) { kept.hidden = std::ranges::count(shown, id) == 0; });
    };
    QString text;
    for (const auto& [family, members] : byFamily) {
        if (members.size() < 2) continue;
        showOnly(members);
        workspace.select(std::ranges::count(members, selected) > 0 ? selected : members.front());
        text += heading(findFamily(family)->title + ": the runs compared") + figuresOfView(stage, "compare");
        text += figuresOfView(stage, "progress");
    }
    showOnly(ids);
    return text;
}

QString runSection(Stage& stage, int id) {
    Workspace& workspace = stage.workbench.workspace;
    workspace.select(id);
    workspace.follow();
    QString text = heading(workspace.nameOfSelected(Naming::WithRule)) + outcomeText(*workspace.run());
    for (const char* view : {"images", "plane", "outer", "inner"}) text += figuresOfView(stage, view);
    return text + solutionTables(*workspace.run()) + sliderOn(stage) + settingsText(workspace.run()->setup);
}

}  // namespace

std::string studyPage(const Study& study, const std::string& title, const ExportProgress& progress) {
    Stage stage(progress);
    Workspace& workspace = stage.workbench.workspace;
    workspace.replace(study);
    std::vector<int> ids;
    for (const KeptRun& kept : workspace.study().runs) {
        if (!kept.hidden) ids.push_back(kept.id);
    }
    if (ids.empty() && study.sweeps.empty() && study.benches.empty())
        throw InputError("there is no run to report on");

    QString text = comparisons(stage, ids);
    for (const int& id : ids) {
        stage.shareDone = static_cast<double>(&id - ids.data()) / static_cast<double>(ids.size());
        text += "<section>\n" + runSection(stage, id) + "</section>\n";
    }
    const auto addSet = [&](const char* view, const std::string& name) {
        stage.views->turnTo(view);
        stage.settle();
        text += heading(name) + html::figure(stage.views->current().drawing(), name);
    };
    for (std::size_t index = 0; index < study.sweeps.size(); ++index) {
        workspace.selectSweep(index);
        addSet("sweep", "Sweep: " + sweepName(study.sweeps[index]));
    }
    for (std::size_t index = 0; index < study.benches.size(); ++index) {
        workspace.selectBench(index);
        addSet("profile", "Bench: " + benchName(study.benches[index]));
    }
    return html::page(title, text);
}

}  // namespace ipmscope
