#include "core/study/lessons/lesson.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <iomanip>
#include <set>
#include <sstream>
#include <utility>

#include "core/io/file.hpp"
#include "core/io/text_file.hpp"
#include "core/study/lessons/facts.hpp"
#include "core/study/lessons/lab_parser.hpp"
#include "core/study/lessons/markup.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

const std::vector<std::string> paneNames{"residual", "infeasibility", "mu",    "steps",  "m",
                                         "var",      "gain",          "work",  "gap",    "ritz",
                                         "negative", "theta",         "kappa", "primal", "dual"};

std::vector<std::string> listOf(std::string_view text) {
    // A layer's name may hold a comma.
    const std::vector<std::string_view> pieces = split(text, text.find(';') == std::string_view::npos ? ',' : ';');
    return {pieces.begin(), pieces.end()};
}

std::vector<std::string> oneOrMoreOf(const std::vector<std::string>& allowed, std::string_view text,
                                     const std::string& what) {
    std::vector<std::string> names = listOf(lowerCase(text));
    for (const std::string& name : names) {
        if (std::ranges::count(allowed, name) > 0) continue;
        throw InputError(fmt::format("there is no {} {}; there are {}", what, inQuotes(name),
                                     allowed.empty() ? "none yet" : join(allowed, ", ")));
    }
    return names;
}

SolveId solveIdOf(std::string_view text) {
    std::istringstream stream{std::string(text)};
    SolveId id;
    if (!(stream >> id.outer >> id.solve) || !stream.eof() || id.outer < 1 || id.solve < 0) {
        throw InputError("'@solve' takes an outer iteration from 1 and a solve from 0, such as '6 0'");
    }
    return id;
}

int workOf(std::string_view text) {
    std::istringstream stream{std::string(text)};
    int work = 0;
    if (!(stream >> work) || !stream.eof() || work < 1)
        throw InputError("'@at-work' takes a number of inner iterations from 1, or 'off'");
    return work;
}

class LessonParser {
public:
    explicit LessonParser(const ProblemResolver& resolve) : resolve_(resolve) {}

    void takeLine(std::string_view line, std::size_t number) {
        line_ = number;
        if (line.empty()) paragraphIsOpen_ = false;
        if (line.empty() || line.starts_with("//")) return;
        if (line.starts_with("##")) return beginStep(trim(line.substr(2)));
        if (line.starts_with('#') && lesson_.title.empty()) {
            lesson_.title = trim(line.substr(1));
            return;
        }
        if (lesson_.steps.empty())
            throw InputError("a lesson begins with '# Title', and each step with '## Heading'");
        // Instructions begin with '@', so that no sentence is ever taken for one.
        if (!line.starts_with('@')) return addText(line);
        const std::size_t end = std::min(line.find_first_of(" \t"), line.size());
        takeInstruction(lowerCase(line.substr(1, end - 1)), trim(line.substr(end)));
    }

    Lesson finish() {
        if (lesson_.steps.empty()) throw InputError("the lesson has no steps; each begins with '## Heading'");
        endStep();
        return std::move(lesson_);
    }

private:
    LessonStep& step() { return lesson_.steps.back(); }
    LessonScene& scene() { return step().revealed ? *step().revealed : step().scene; }

    const Request& firstShown(const LessonScene& of) const {
        const std::vector<std::string>& shown = of.shown.empty() ? lastShown_ : of.shown;
        if (shown.empty()) throw InputError("a lab needs a '@run' above it");
        return std::ranges::find(lesson_.runs, shown.front(), &LessonRun::name)->request;
    }

    void beginStep(std::string_view heading) {
        if (lesson_.title.empty()) throw InputError("a lesson begins with '# Title'");
        if (!lesson_.steps.empty()) endStep();
        lesson_.steps.push_back({std::string(heading)});
        paragraphIsOpen_ = inAnswer_ = false;
    }

    void endScene() {
        scene().runsKnown = lesson_.runs.size();
        if (scene().shown.empty()) scene().shown = lastShown_;
        if (scene().shown.empty())
            throw InputError("the step " + inQuotes(step().heading) + " has no '@run NAME PROBLEM [options]'");
        lastShown_ = scene().shown;
    }

    void endStep() {
        endScene();
        const std::string where = "the step " + inQuotes(step().heading);
        if (step().question.empty() != step().answer.empty())
            throw InputError(where + " needs both an '@ask' and an '@answer', or neither");
        checkLab(step(), firstShown(step().scene), where);
        // Marks may pair up otherwise across lines than within them.
        for (const auto* paragraphs : {&step().text, &step().answer}) {
            for (const std::string& paragraph : *paragraphs) check(paragraph);
        }
    }

    void reveal(std::string_view value) {
        if (!value.empty() || step().question.empty() || step().revealed)
            throw InputError("'@reveal' stands alone on its line, once, after a step's '@ask'");
        endScene();
        step().revealed = step().scene;
        scene().shown.clear();
        scene().looksPastStop = inAnswer_ = true;
    }

    void check(std::string_view text) {
        checkText(text, lesson_.runNames());
        for (const TextPiece& piece : piecesOf(text)) {
            if (piece.kind == TextPiece::Kind::Picture)
                lesson_.pictures.try_emplace(piece.file, LessonPicture{line_});
        }
    }

    void addText(std::string_view line) {
        check(line);
        std::vector<std::string>& paragraphs = inAnswer_ ? step().answer : step().text;
        if (line.starts_with("- ")) {
            paragraphIsOpen_ = true;
            paragraphs.emplace_back("•").append(line.substr(1));
        } else if (std::exchange(paragraphIsOpen_, true)) {
            paragraphs.back().append(" ").append(line);
        } else {
            paragraphs.emplace_back(line);
        }
    }

    void takeInstruction(const std::string& keyword, std::string_view value) {
        paragraphIsOpen_ = false;
        if (keyword == "reveal") return reveal(value);
        if (value.empty()) throw InputError(inQuotes("@" + keyword) + " needs something after it");
        if (keyword == "answer") {
            inAnswer_ = true;
            addText(value);
        } else if (keyword == "try") {
            addText(std::string(tryMark).append(value));
        } else if (keyword == "ask") {
            if (step().revealed) throw InputError("a step has one '@ask', before its '@reveal'");
            check(step().question = value);
        } else if (keyword == "claim") {
            checkExpression(step().claims.emplace_back(value), lesson_.runNames());
        } else if (isLabInstruction(keyword)) {
            if (step().revealed)
                throw InputError(inQuotes("@" + keyword) + " must come before the step's '@reveal'");
            keyword == "check" ? checkExpression(std::string(value), lesson_.runNames())
                               : check(keyword == "lab" ? "" : value);
            takeLabInstruction(keyword, value, firstShown(step().scene), step());
        } else {
            takeSceneInstruction(keyword, value);
        }
    }

    void takeSceneInstruction(const std::string& keyword, std::string_view value) {
        if (keyword == "run" || keyword == "control") {
            addRun(value);
            if (keyword == "run") scene().shown.push_back(lesson_.runs.back().name);
        } else if (keyword == "show") {
            scene().shown = oneOrMoreOf(lesson_.runNames(), value, "run");
        } else if (keyword == "view") {
            scene().view = oneOrMoreOf(viewNames(), value, "view").front();
            // The panes that were chosen before the answer belong to the view before it.
            if (step().revealed && scene().panes == step().scene.panes) scene().panes.clear();
            if (step().revealed && scene().watched == step().scene.watched) scene().watched.clear();
        } else if (keyword == "solve") {
            scene().solve = solveIdOf(value);
        } else if (keyword == "panes" || keyword == "watch") {
            (keyword == "panes" ? scene().panes : scene().watched) = oneOrMoreOf(paneNames, value, "pane");
        } else if (keyword == "layers") {
            scene().layers = listOf(value);
        } else if (keyword == "at-work") {
            scene().atWork = value == "off" ? std::nullopt : std::optional(workOf(value));
        } else if (keyword == "past-stop") {
            scene().looksPastStop = oneOrMoreOf({"on", "off"}, value, "choice").front() == "on";
        } else {
            throw InputError("there is no instruction " + inQuotes("@" + keyword) +
                             "; there are run, control, show, view, solve, panes, watch, layers, at-work, "
                             "past-stop, try, claim, "
                             "ask, reveal, answer, lab, task, check, else and hint");
        }
    }

    void addRun(std::string_view value) {
        std::istringstream stream{std::string(value)};
        std::string name;
        std::string problem;
        const auto takeWord = [&](std::string& word) {
            return !(stream >> std::quoted(word, (stream >> std::ws).peek() == '\'' ? '\'' : '"')).fail();
        };
        stream >> name;
        takeWord(problem);
        name = lowerCase(name);
        if (problem.empty() || !canNameRun(name) || std::ranges::count(lesson_.runs, name, &LessonRun::name) > 0) {
            throw InputError(
                "'@run' takes a name of its own, of letters and digits, and then a problem with its options");
        }
        Request request = resolve_(problem);
        for (std::string flag, text; stream >> flag;) {
            if (!flag.starts_with("--") || !takeWord(text))
                throw InputError("expected '--option value', but found " + inQuotes(flag));
            request.set(flag.substr(2), text);
        }
        lesson_.runs.push_back({name, std::move(request)});
    }

    const ProblemResolver& resolve_;
    Lesson lesson_;
    std::size_t line_ = 0;
    std::vector<std::string> lastShown_;
    bool paragraphIsOpen_ = false;
    bool inAnswer_ = false;
};

/// A phantom may be two files with a comma between them.
std::string placedIn(const std::filesystem::path& folder, const std::string& path) {
    const std::size_t comma = path.find(',');
    if (std::error_code ignored;
        comma == std::string::npos || !std::filesystem::exists(folder / path.substr(0, comma), ignored))
        return (folder / path).string();
    return (folder / path.substr(0, comma)).string() + "," + (folder / path.substr(comma + 1)).string();
}

void findFilesBeside(const std::filesystem::path& folder, Request& request) {
    for (const auto& [name, value] : Options(request.options)) {
        const Parameter& parameter = request.parameter(name);
        if (!parameter.namesFile() || name == "file" || std::ranges::count(parameter.choices, toText(value)) > 0)
            continue;
        const std::vector<std::string> paths = request.options.texts(name);
        request.options.erase(name);
        for (const std::string& path : paths) request.set(name, placedIn(folder, path));
    }
}

}  // namespace

const std::vector<std::string>& viewNames() {
    static const std::vector<std::string> names{"inner",    "outer",        "compare", "progress", "quality",
                                                "sweep",    "centrality",   "plane",   "table",    "volume",
                                                "weights",  "profile",      "time",    "images",   "system",
                                                "spectrum", "conditioning", "parts",   "regions",  "duals"};
    return names;
}

bool comparesRuns(const std::string& view) {
    return std::set<std::string>{"compare", "progress", "time", "quality", "conditioning"}.contains(view);
}

bool showsOneSolve(const std::string& view) {
    return std::set<std::string>{"inner", "centrality", "plane", "table", "system", "spectrum", "parts"}.contains(
        view);
}

std::vector<std::string> Lesson::runNames() const {
    std::vector<std::string> names(runs.size());
    std::ranges::transform(runs, names.begin(), &LessonRun::name);
    return names;
}

std::vector<int> coloursOfRuns(const Lesson& lesson) {
    // fixtol and vartol have theirs outside lessons too.
    std::vector<std::string> rules{"indicators", "fixtol", "vartol", "neighbourhood"};
    std::vector<int> colours;
    for (const LessonRun& run : lesson.runs) {
        Options options = run.request.options;
        addSolverDefaults(options);
        if (std::ranges::count(rules, options.text("rule")) == 0) rules.push_back(options.text("rule"));
        colours.push_back(static_cast<int>(std::ranges::find(rules, options.text("rule")) - rules.begin()));
    }
    const std::set<int> ofRules(colours.begin(), colours.end());
    const auto areShownTogether = [&](std::size_t a, std::size_t b) {
        const auto showsBoth = [&](const LessonScene& scene) {
            return std::ranges::count(scene.shown, lesson.runs[a].name) *
                       std::ranges::count(scene.shown, lesson.runs[b].name) >
                   0;
        };
        return std::ranges::any_of(lesson.steps, [&](const LessonStep& step) {
            return showsBoth(step.scene) || showsBoth(step.lastScene());
        });
    };
    for (std::size_t run = 0; run < colours.size(); ++run) {
        std::set<int> beside;
        for (std::size_t earlier = 0; earlier < run; ++earlier) {
            if (areShownTogether(earlier, run)) beside.insert(colours[earlier]);
        }
        if (!beside.contains(colours[run])) continue;
        for (colours[run] = 0; beside.contains(colours[run]) || ofRules.contains(colours[run]);) ++colours[run];
    }
    return colours;
}

Lesson parseLesson(std::string_view text, const ProblemResolver& resolve) {
    LessonParser parser(resolve);
    forEachLine(text, [&](std::string_view line, std::size_t number) {
        try {
            parser.takeLine(trim(line), number);
        } catch (const InputError& error) {
            Fault fault = error.fault();
            fault.line = number;
            throw InputError(std::move(fault), error.what()).within("line " + std::to_string(number) + ": ");
        }
    });
    return parser.finish();
}

Lesson readLesson(const std::string& path) {
    const std::filesystem::path folder = std::filesystem::path(path).parent_path();
    const auto resolve = [&](const std::string& problem) {
        return requestFor(findFamily(problem) != nullptr ? problem : (folder / problem).string());
    };
    const FileStamp stamp(path);
    Lesson lesson = namingFile(path, [&] { return parseLesson(readText(path), resolve); });
    lesson.files = {stamp};
    for (auto& [name, picture] : lesson.pictures) {
        const std::string file = lesson.files.emplace_back((folder / name).string()).path;
        picture.bytes =
            namingFile(fmt::format("{}: line {}: {}", path, picture.line, name), [&] { return readBytes(file); });
    }
    for (LessonRun& run : lesson.runs) {
        findFilesBeside(folder, run.request);
        std::ranges::move(stampsOf(run.request), std::back_inserter(lesson.files));
    }
    return lesson;
}

}  // namespace ipmscope
