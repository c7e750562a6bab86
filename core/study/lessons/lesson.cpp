#include "core/study/lessons/lesson.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <iomanip>
#include <sstream>
#include <utility>

#include "core/io/file.hpp"
#include "core/io/text_file.hpp"
#include "core/study/lessons/facts.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

const std::vector<std::string> paneNames{"residual", "infeasibility", "mu", "steps", "m", "var", "work", "gap"};

std::vector<std::string> listOf(std::string_view text) {
    const std::vector<std::string_view> pieces = split(text, ',');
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

class LessonParser {
public:
    explicit LessonParser(const ProblemResolver& resolve) : resolve_(resolve) {}

    void takeLine(std::string_view line) {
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

    std::vector<std::string> runNamesSoFar() const {
        std::vector<std::string> names(lesson_.runs.size());
        std::ranges::transform(lesson_.runs, names.begin(), &LessonRun::name);
        return names;
    }

    void beginStep(std::string_view heading) {
        if (lesson_.title.empty()) throw InputError("a lesson begins with '# Title'");
        if (!lesson_.steps.empty()) endStep();
        lesson_.steps.push_back({std::string(heading)});
        paragraphIsOpen_ = inAnswer_ = false;
    }

    void endStep() {
        const std::string where = "the step " + inQuotes(step().heading);
        step().runsKnown = lesson_.runs.size();
        if (step().shown.empty() && lesson_.steps.size() > 1) step().shown = (lesson_.steps.end() - 2)->shown;
        if (step().shown.empty()) throw InputError(where + " has no '@run NAME PROBLEM [options]'");
        if (step().question.empty() != step().answer.empty())
            throw InputError(where + " needs both an '@ask' and an '@answer', or neither");
    }

    void addText(std::string_view line) {
        checkText(line, runNamesSoFar());
        std::vector<std::string>& paragraphs = inAnswer_ ? step().answer : step().text;
        if (std::exchange(paragraphIsOpen_, true)) {
            paragraphs.back().append(" ").append(line);
        } else {
            paragraphs.emplace_back(line);
        }
    }

    void takeInstruction(const std::string& keyword, std::string_view value) {
        paragraphIsOpen_ = false;
        if (value.empty()) throw InputError(inQuotes("@" + keyword) + " needs something after it");
        if (keyword == "run") return addRun(value);
        if (keyword == "answer") {
            inAnswer_ = true;
            addText(value);
        } else if (keyword == "ask") {
            checkText(step().question = value, runNamesSoFar());
        } else if (keyword == "claim") {
            checkExpression(step().claims.emplace_back(value), runNamesSoFar());
        } else if (keyword == "show") {
            step().shown = oneOrMoreOf(runNamesSoFar(), value, "run");
        } else if (keyword == "view") {
            step().view = oneOrMoreOf(viewNames(), value, "view").front();
        } else if (keyword == "solve") {
            step().solve = solveIdOf(value);
        } else if (keyword == "panes" || keyword == "watch") {
            (keyword == "panes" ? step().panes : step().watched) = oneOrMoreOf(paneNames, value, "pane");
        } else if (keyword == "layers") {
            step().layers = listOf(value);
        } else {
            throw InputError("there is no instruction " + inQuotes("@" + keyword) +
                             "; there are run, show, view, solve, panes, watch, layers, claim, ask and answer");
        }
    }

    void addRun(std::string_view value) {
        std::istringstream stream{std::string(value)};
        std::string name;
        std::string problem;
        stream >> name >> std::quoted(problem);
        name = lowerCase(name);
        if (problem.empty() || !canNameRun(name) || std::ranges::count(lesson_.runs, name, &LessonRun::name) > 0) {
            throw InputError(
                "'@run' takes a name of its own, of letters and digits, and then a problem with its options");
        }
        Request request = resolve_(problem);
        for (std::string flag, text; stream >> flag;) {
            if (!flag.starts_with("--") || !(stream >> std::quoted(text)))
                throw InputError("expected '--option value', but found " + inQuotes(flag));
            request.set(flag.substr(2), text);
        }
        lesson_.runs.push_back({name, std::move(request)});
        step().shown.push_back(name);
    }

    const ProblemResolver& resolve_;
    Lesson lesson_;
    bool paragraphIsOpen_ = false;
    bool inAnswer_ = false;
};

/// A phantom may be two files with a comma between them.
std::string placedIn(const std::filesystem::path& folder, const std::string& path) {
    const std::size_t comma = path.find(',');
    if (std::error_code ignored;
        comma == std::string::npos || !std::filesystem::exists(folder / path.substr(0, comma), ignored))
        return folder / path;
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
    static const std::vector<std::string> names{"inner",   "outer",      "compare", "progress", "quality",
                                                "sweep",   "centrality", "plane",   "table",    "volume",
                                                "weights", "profile",    "time",    "images"};
    return names;
}

Lesson parseLesson(std::string_view text, const ProblemResolver& resolve) {
    LessonParser parser(resolve);
    forEachLine(text, [&](std::string_view line, std::size_t number) {
        try {
            parser.takeLine(trim(line));
        } catch (const InputError& error) {
            failAtLine(number, error.what());
        }
    });
    return parser.finish();
}

Lesson readLesson(const std::string& path) {
    const std::filesystem::path folder = std::filesystem::path(path).parent_path();
    const auto resolve = [&](const std::string& problem) {
        return requestFor(findFamily(problem) != nullptr ? problem : (folder / problem).string());
    };
    Lesson lesson = namingFile(path, [&] { return parseLesson(readText(path), resolve); });
    for (LessonRun& run : lesson.runs) findFilesBeside(folder, run.request);
    return lesson;
}

}  // namespace ipmscope
