#include "core/study/lessons/step_writer.hpp"

#include <fmt/format.h>
#include <filesystem>
#include <iomanip>
#include <sstream>

#include "core/io/file.hpp"
#include "core/io/text_file.hpp"
#include "core/study/lessons/facts.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::string lessonWord(const std::string& text) {
    if (!text.empty() && text.find_first_of(" \t\"") == std::string::npos) return text;
    std::ostringstream stream;
    stream << std::quoted(text);
    return stream.str();
}

class StepWriter {
public:
    StepWriter(const std::string& path, Lesson lesson)
        : path_(std::filesystem::absolute(path)), lesson_(std::move(lesson)) {}

    /// Its name in the lesson, which gets a `@run` for it unless it has one.
    std::string declare(const KeptRun& kept) {
        const Request& request = kept.run.setup.request;
        const auto known = std::ranges::find(lesson_.runs, request, &LessonRun::request);
        if (known != lesson_.runs.end()) return known->name;
        std::string name = freeName(kept);
        lesson_.runs.push_back({name, request});
        lines += fmt::format("@run {} {}{}\n", name, lessonWord(problemOf(request, name)), optionsOf(request));
        return name;
    }

    std::string lines;

private:
    std::string freeName(const KeptRun& kept) const {
        std::string stem = lowerCase(kept.name.empty() ? kept.run.setup.inForce.text("rule") : kept.name);
        std::erase_if(stem, [](unsigned char letter) { return letter >= 128 || std::isalnum(letter) == 0; });
        if (!canNameRun(stem) || stem == "at") stem = "run";
        std::string name = stem;
        for (int number = 2; std::ranges::count(lesson_.runs, name, &LessonRun::name) > 0; ++number)
            name = stem + std::to_string(number);
        return name;
    }

    /// A file in the lesson's folder or below it travels with the lesson.
    std::string fromLesson(const std::string& file) const {
        const std::filesystem::path whole = std::filesystem::absolute(file).lexically_normal();
        const std::string relative = whole.lexically_relative(path_.parent_path()).generic_string();
        if (relative.empty() || relative.starts_with("..")) return whole.generic_string();
        return findFamily(relative) != nullptr ? "./" + relative : relative;
    }

    std::string problemOf(const Request& request, const std::string& name) const {
        if (request.isSupplied()) throw InputError("a lesson cannot hold a run that came from Python");
        if (request.options.has("file")) return fromLesson(request.options.text("file"));
        if (!request.options.has("lp")) return request.family;
        const std::string stem = (path_.parent_path() / path_.stem()).string() + "-" + name;
        std::string file = stem + ".lp";
        for (int number = 2; FileStamp(file).isThere; ++number) file = fmt::format("{}-{}.lp", stem, number);
        writeFile(file, request.options.text("lp"));
        return fromLesson(file);
    }

    std::string optionsOf(const Request& request) const {
        std::string text;
        for (const auto& [name, value] : request.options) {
            if (name == "file" || name == "lp") continue;
            const Parameter& parameter = request.parameter(name);
            for (std::string each : request.options.texts(name)) {
                if (parameter.namesFile() && std::ranges::count(parameter.choices, each) == 0)
                    each = fromLesson(each);
                std::ranges::replace(each, '\n', ' ');
                text += fmt::format(" --{} {}", name, lessonWord(each));
            }
        }
        return text;
    }

    std::filesystem::path path_;
    Lesson lesson_;
};

bool isAmong(const std::string& view, std::initializer_list<std::string_view> views) {
    return std::ranges::find(views, view) != views.end();
}

std::string sceneLines(const LessonScene& scene) {
    std::string text = fmt::format("@show {}\n@view {}\n", join(scene.shown, ", "), scene.view);
    if (scene.solve) text += fmt::format("@solve {} {}\n", scene.solve->outer, scene.solve->solve);
    if (!scene.panes.empty()) text += "@panes " + join(scene.panes, ", ") + "\n";
    if (!scene.layers.empty())
        text += "@layers " + join(scene.layers, "; ") +
                (scene.layers.size() == 1 && scene.layers[0].find(',') != std::string::npos ? ";\n" : "\n");
    if (scene.atWork) text += fmt::format("@at-work {}\n", *scene.atWork);
    return scene.looksPastStop ? text : text + "@past-stop off\n";
}

}  // namespace

void writeStep(const std::string& path, const Study& study, LessonScene scene) {
    if (study.runs.empty()) throw InputError("a step shows a run, and there is none yet");
    if (isAmong(scene.view, {"sweep", "volume", "weights", "regions", "profile"}))
        throw InputError("a step can show runs, but not the view " + scene.view +
                         "; open one of its runs, and save that");
    const bool appends = FileStamp(path).isThere;
    std::string text = appends ? namingFile(path, [&] { return readText(path); })
                               : "# " + std::filesystem::path(path).stem().string() + "\n";
    const Lesson lesson = appends ? readLesson(path) : Lesson();
    StepWriter writer(path, lesson);
    scene.shown = {writer.declare(study.runs[study.selected])};
    // These are named after figures of quality, which a lesson cannot choose among.
    if (isAmong(scene.view, {"quality", "centrality"})) scene.panes.clear();

    const bool showsOthers = comparesRuns(scene.view);
    const std::vector<std::string> names = runNames(study.runs);
    for (std::size_t index = 0; index < study.runs.size(); ++index) {
        if (index == study.selected || study.runs[index].hidden) continue;
        const auto layer = std::ranges::find_if(
            scene.layers, [&](const std::string& each) { return each.ends_with(" " + names[index]); });
        if (!showsOthers && layer == scene.layers.end()) continue;
        scene.shown.push_back(writer.declare(study.runs[index]));
        if (layer != scene.layers.end())
            layer->replace(layer->size() - names[index].size(), names[index].size(), scene.shown.back());
    }
    text +=
        fmt::format("{}\n## Step {}\n{}{}Say here what to look at. This run takes {{{}.inner}} inner iterations.\n",
                    text.ends_with('\n') ? "" : "\n", lesson.steps.size() + 1, writer.lines, sceneLines(scene),
                    scene.shown.front());
    writeFile(path, text);
}

}  // namespace ipmscope
