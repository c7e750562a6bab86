#include "app/window/figure_arguments.hpp"

#include <fmt/format.h>

#include <QComboBox>
#include <cmath>

#include "app/common/write_all.hpp"
#include "core/io/file.hpp"
#include "core/ipm/stopping_rule.hpp"
#include "core/study/reports/equal_work.hpp"
#include "core/support/text.hpp"
#include "ui/handouts/gif.hpp"

namespace ipmscope {
namespace {

/// The places in `known` of a list's entries, each a name or a number from 1. Names may have commas in them, so
/// semicolons separate too.
std::vector<std::size_t> placesIn(const std::vector<std::string>& known, const std::string& list,
                                  const std::string& option) {
    const bool isOne = std::ranges::count(known, list) > 0;
    std::vector<std::size_t> places;
    for (const std::string_view entry : split(list, isOne || list.find(';') != std::string::npos ? ';' : ',')) {
        const auto named = std::ranges::find(known, lowerCase(entry), lowerCase);
        const double number =
            named != known.end() ? static_cast<double>(named - known.begin() + 1) : parseNumber(entry).value_or(0);
        if (!(number >= 1 && number <= static_cast<double>(known.size()) && number == std::floor(number)))
            throw InputError(fmt::format("--{} has {}, but here there {}", option, inQuotes(entry),
                                         known.empty() ? "is nothing to choose" : "are: " + join(known, "; ")));
        places.push_back(static_cast<std::size_t>(number) - 1);
    }
    return places;
}

void chooseItem(QComboBox* chooser, const std::string& key, const std::string& option) {
    if (key.empty()) return;
    std::vector<std::string> keys;
    for (int index = 0; chooser != nullptr && index < chooser->count(); ++index)
        keys.push_back(chooser->itemData(index).toString().toStdString());
    const int index = static_cast<int>(placesIn(keys, key, option).front());
    if (chooser == nullptr) return;
    chooser->setCurrentIndex(index);
    emit chooser->activated(index);
}

bool isPage(const std::string& file) {
    return fileExtension(file) == ".html" || fileExtension(file) == ".htm";
}

int workIn(const std::string& text) {
    const double work = parseNumber(text).value_or(0);
    if (!(work >= 1 && work <= 1e9 && work == std::floor(work)))
        throw InputError("--at-work is " + inQuotes(text) +
                         ", but must be a whole number of inner iterations from 1 to 1,000,000,000");
    return static_cast<int>(work);
}

/// Where the pictures do not show what `--at-work` was surely meant for.
std::string noticeAtWork(const Workspace& workspace, const PairAtWork& pair) {
    const Run& own = workspace.find(pair.runs[0].id)->run;
    const Run& other = workspace.find(pair.runs[1].id)->run;
    const auto isStandIn = [](const RunAtWork& shown) { return shown.frame.outer != shown.dueOuter; };
    if (std::ranges::any_of(pair.runs, isStandIn)) return noteAtWork(workspace.study(), pair).toStdString();
    if (pair.work > std::max(own.innerIterations(), other.innerIterations()))
        return fmt::format(
            "--at-work {} shows the final images, since the runs end after {} and {} inner iterations.", pair.work,
            grouped(own.innerIterations()), grouped(other.innerIterations()));
    if (pair.runs[0].dueOuter + pair.runs[1].dueOuter > 0) return {};
    return fmt::format(
        "--at-work {} shows the starting points, since neither run has finished an outer iteration by then.",
        pair.work);
}

}  // namespace

FigureArguments::FigureArguments(CLI::App& app) : app_(app) {
    const auto add = [&](const char* flag, auto& value, const char* type, const char* help) {
        return app.add_option(flag, value, help)->type_name(type)->group("Figures");
    };
    const CLI::Range millimetres(FigureSize::millimetreRange.first, FigureSize::millimetreRange.second);
    CLI::Option* exports = add("--export", files_, "FILE",
                               "Write the view as .pdf, .svg, .png or an animated .gif, its numbers as .csv, or "
                               "the lesson or study as .html, and exit; it may be repeated")
                               ->allow_extra_args(false);
    sizeOptions_[0] =
        add("--width", size_.widthMm, "MM", "The figure's width [85]")->check(millimetres)->needs(exports);
    sizeOptions_[1] = add("--height", size_.heightMm, "MM", "Its height; by default, what suits it")
                          ->check(millimetres)
                          ->needs(exports);
    sizeOptions_[2] = add("--font-size", size_.points, "PT", "The size of its type [8]")
                          ->check(CLI::Range(FigureSize::pointRange.first, FigureSize::pointRange.second))
                          ->needs(exports);
    add("--solve", solve_, "OUTER[:N]", "The solve to show; N is 0 for the predictor");
    add("--panes", panes_, "LIST", "The panes to show, such as residual,var");
    add("--runs", runs_, "LIST", "A study's runs or a profile's settings, by name or number; or rules to run");
    add("--x-range", xRange_, "A:B", "The part of the horizontal axis to show");
    add("--measure", measure_, "NAME",
        "What a sweep or a profile shows: products, outer, seconds, for a profile work, and for a sweep inner or "
        "error");
    add("--along", along_, "X,Y", "The two options to show of a sweep that varies more");
    add("--which", which_, "N", "Which of a study's sweeps or benches")->check(CLI::PositiveNumber);
    add("--layers", layers_, "LIST", "One or two layers of the images, such as solution,truth");
    add("--other-rules", otherRules_, "on|off",
        "Mark where other rules would stop a solve; on in exports, and off in the window")
        ->check(CLI::IsMember({"on", "off"}).description(""));
    add("--at-work", atWork_, "N", "Show two runs' images side by side after N inner iterations");
    app.add_flag("--no-answers", omitsAnswers_, "Leave the model answers out of a lesson's page")
        ->group("Figures")
        ->needs(exports);
}

void FigureArguments::check() const {
    if (atWork_) workIn(*atWork_);
    if (omitsAnswers_ && std::ranges::none_of(files_, isPage))
        throw InputError("--no-answers needs an export to .html");
    for (const std::string& file : files_) {
        if (!isPage(file) && fileExtension(file) != ".gif") requireFigureEnding(file);
        requireWritable(file);
    }
}

bool FigureArguments::choosesAnything() const {
    return !(solve_ + panes_ + runs_ + xRange_ + measure_ + along_ + layers_ + otherRules_).empty() || which_ > 0 ||
           atWork_;
}

void FigureArguments::apply(MainWindow& window, const std::string& view,
                            const std::function<void()>& settle) const {
    const bool exportsImages = view == "images" && !std::ranges::all_of(files_, isPage);
    if (atWork_ && !files_.empty() && !exportsImages && app_.count("--screenshot") == 0)
        throw InputError(
            "--at-work has no effect on this export; it needs --view images, and a figure or an animation");
    settle();
    if (!view.empty()) window.turnTo(view);
    // A lesson decides this for itself.
    if (!otherRules_.empty() || (!files_.empty() && !window.lessons().lesson()))
        window.findChild<InnerView*>()->setMarksOtherRules(otherRules_ != "off");
    const std::string shown = window.views().currentName();
    chooseAmongSets(window, shown);
    if (!runs_.empty() && shown != "profile") chooseRuns(window, settle);
    if (!solve_.empty())
        window.workbench().workspace.chooseSolve(solveNamed(window.workbench().workspace.run(), solve_));
    settle();
    chooseItem(window.views().measure(), measure_, "measure");
    chooseItem(window.views().current().findChild<QComboBox*>("sweep-axes"), along_, "along");
    settle();
    chooseInPlot(window.views());
    if (!layers_.empty()) chooseLayers(window.results(), settle);
    if (atWork_) chooseWork(window, settle);
}

void FigureArguments::chooseWork(MainWindow& window, const std::function<void()>& settle) const {
    const Workspace& workspace = window.workbench().workspace;
    ResultPanel& results = window.results();
    if (workspace.run() == nullptr || !spendsWorkOnImages(*workspace.run()) || !results.isVisible())
        throw InputError("--at-work needs a run whose solution is an image, and a method with inner iterations");
    const QStringList asked = layers_.empty() ? QStringList() : results.shownLayers();
    if (layers_.empty() && !files_.empty()) results.showLayers(qString(layers::solution), {});
    results.compareAtWork(workIn(*atWork_));
    settle();
    if (results.shownPair() == nullptr) throw InputError("--at-work needs a second run on the same problem");
    if (results.shownLayers().first(asked.size()) != asked)
        throw InputError("with --at-work, --layers takes one of " +
                         results.offeredLayers().join("; ").toStdString() +
                         ", and then may name the other run, such as 'solution;run fixtol'");
    if (const std::string notice = noticeAtWork(workspace, *results.shownPair()); !notice.empty())
        fmt::print(stderr, "Notice: {}\n", notice);
}

void FigureArguments::chooseAmongSets(MainWindow& window, const std::string& view) const {
    Workspace& workspace = window.workbench().workspace;
    const std::size_t count = view == "profile" ? workspace.study().benches.size()
                                                : (view == "sweep" ? workspace.study().sweeps.size() : 0);
    if (which_ > count)
        throw InputError(fmt::format("--which is {}, but the view {} has {} to choose from", which_, view, count));
    if (which_ > 0) view == "profile" ? workspace.selectBench(which_ - 1) : workspace.selectSweep(which_ - 1);
    if (view != "profile" || runs_.empty() || count == 0) return;
    std::vector<std::string> names;
    for (const BenchSetting& setting : workspace.study().bench()->settings) names.push_back(setting.name);
    window.views().profile().showOnly(placesIn(names, runs_, "runs"));
}

void FigureArguments::chooseRuns(MainWindow& window, const std::function<void()>& settle) const {
    Workspace& workspace = window.workbench().workspace;
    std::vector<int> ids;
    if (window.files().path().isEmpty() && workspace.run() != nullptr) {
        const Setup setup = workspace.run()->setup;
        for (const std::size_t rule : placesIn(ruleNames(), runs_, "runs")) {
            window.workbench().runs.startOrSelect(RunOrder{
                .request = setup.request.with({{"rule", ruleNames()[rule]}}), .data = setup.data, .isWork = false});
            settle();
            ids.push_back(workspace.selected()->id);
        }
    } else {
        // A name may be copied from the window or from an export.
        std::vector<std::string> names = runNames(workspace.study().runs, Naming::WithRule);
        const std::vector<std::string> shortNames = runNames(workspace.study().runs);
        for (std::size_t k = 0; k < names.size(); ++k) {
            if (lowerCase(runs_).find(lowerCase(names[k])) == std::string::npos) names[k] = shortNames[k];
        }
        for (const std::size_t place : placesIn(names, runs_, "runs"))
            ids.push_back(workspace.study().runs[place].id);
    }
    for (const KeptRun& kept : workspace.study().runs)
        workspace.edit(kept.id, [&](KeptRun& run) { run.hidden = std::ranges::count(ids, run.id) == 0; });
    workspace.select(ids.front());
}

void FigureArguments::chooseInPlot(const ViewStack& views) const {
    if (panes_.empty() && xRange_.empty()) return;
    PlotStack* plot = views.plot();
    if (plot == nullptr) throw InputError("--panes and --x-range need a view of plots");
    if (!panes_.empty()) {
        std::vector<std::string> ids;
        for (const PaneModel& pane : plot->model().panes) ids.push_back(pane.id.toStdString());
        QStringList chosen;
        for (const std::size_t place : placesIn(ids, panes_, "panes")) chosen << qString(ids[place]);
        plot->showOnly(chosen);
    }
    if (xRange_.empty()) return;
    std::vector<double> ends = numbersIn(xRange_, "x-range", 2, ':');
    for (double& end : ends) end = plot->model().exponentX ? std::log10(end) : end;
    const Range whole = plot->model().xRange;
    const Range range{std::max(ends[0], whole.least), std::min(ends[1], whole.most)};
    if (!(range.span() > 0))
        throw InputError("--x-range is " + inQuotes(xRange_) + ", which leaves nothing of the plot");
    plot->setZoom(range);
}

void FigureArguments::chooseLayers(ResultPanel& results, const std::function<void()>& settle) const {
    std::vector<std::string> names;
    for (const QString& name : results.offeredLayers()) names.push_back(name.toStdString());
    const std::vector<std::size_t> places = placesIn(names, layers_, "layers");
    if (places.size() > 2) throw InputError("--layers takes one or two");
    results.showLayers(qString(names[places[0]]), places.size() > 1 ? qString(names[places[1]]) : QString());
    settle();
}

void FigureArguments::writeOne(MainWindow& window, const std::string& view, const std::string& file) const {
    const ExportProgress quietly = [](double) {};
    if (isPage(file)) {
        const LessonPage page =
            window.handouts().page(omitsAnswers_ ? ModelAnswers::LeftOut : ModelAnswers::Included, quietly);
        for (const QString& fault : page.faults) fmt::print(stderr, "Warning: {}\n", fault.toStdString());
        return writeOutput(file, page.html);
    }
    const std::optional<Drawing> figure = window.shownView().drawing();
    if (!figure)
        throw InputError(fmt::format("the view {} has no figure for this run",
                                     view.empty() ? window.views().currentName() : view));
    if (fileExtension(file) != ".gif") return writeDrawing(*figure, size_, file);
    const bool isSized =
        std::ranges::any_of(sizeOptions_, [](const CLI::Option* option) { return option->count() > 0; });
    writeOutput(file,
                gifOf(window.shownView().animation(), isSized ? std::optional(size_) : std::nullopt, quietly));
}

void FigureArguments::write(MainWindow& window, const std::string& view, std::vector<std::string> inputs) const {
    std::ranges::move(inputFiles(window.workbench().workspace.study()), std::back_inserter(inputs));
    if (const std::optional<Lesson>& lesson = window.lessons().lesson())
        std::ranges::transform(lesson->files, std::back_inserter(inputs), &FileStamp::path);
    std::vector<std::function<void()>> writes;
    for (const std::string& file : files_) {
        requireNotAnInput(file, inputs);
        writes.emplace_back([&] { writeOne(window, view, file); });
    }
    writeAll(writes);
}

}  // namespace ipmscope
