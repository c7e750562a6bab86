#pragma once

#include <functional>

#include "core/study/sweeps/sweep.hpp"

namespace ipmscope {

struct LessonRun {
    std::string name;
    Request request;
};

/// What the window shows.
struct LessonScene {
    /// How many of the lesson's runs have been declared so far.
    std::size_t runsKnown = 0;
    /// The runs to show, by name. The first is selected.
    std::vector<std::string> shown{};
    std::string view = "inner";
    /// Absent for a typical one.
    std::optional<SolveId> solve{};
    std::vector<std::string> panes{};
    std::vector<std::string> watched{};
    std::vector<std::string> layers{};
    bool looksPastStop = true;
    /// The inner iterations after which the images of two runs stand side by side.
    std::optional<int> atWork{};
};

/// It begins a paragraph that asks for something to be done in the window, which a page marks as such.
constexpr std::string_view tryMark = "@try ";

/// Something for the student to achieve with the options of the step's lab.
struct LessonTask {
    struct Check {
        /// On the student's run, "you".
        std::string condition;
        /// A paragraph on why an attempt that fails it falls short.
        std::string otherwise{};
    };

    std::string text;
    std::vector<Check> checks{};
    std::string hint{};
};

struct LessonStep {
    std::string heading;
    /// Paragraphs, with the markup that `piecesOf` reads.
    std::vector<std::string> text{};
    std::string question{};
    std::vector<std::string> answer{};
    /// Conditions on the runs that the text relies on.
    std::vector<std::string> claims{};

    /// Its solve is the one whose moments the text speaks of.
    LessonScene scene{};
    /// Takes its place along with the answer, which it would give away.
    std::optional<LessonScene> revealed{};

    /// One or two options of the scene's first run, with the values that a page offers.
    std::vector<SweepAxis> lab{};
    std::vector<LessonTask> tasks{};

    const LessonScene& lastScene() const { return revealed ? *revealed : scene; }
};

struct LessonPicture {
    std::size_t line = 0;
    std::string bytes{};
};

struct Lesson {
    std::string title;
    std::vector<LessonRun> runs{};
    std::vector<LessonStep> steps{};
    /// By their names in the text. Only `readLesson` reads their bytes.
    std::map<std::string, LessonPicture> pictures{};
    /// The lesson's own, and then its pictures and its runs' files, as they were when it was read.
    std::vector<FileStamp> files{};

    std::vector<std::string> runNames() const;
};

/// For each run, its colour: that of its rule, unless a run that is shown beside it has that already.
std::vector<int> coloursOfRuns(const Lesson& lesson);

/// The names that `@view` takes.
const std::vector<std::string>& viewNames();
/// Whether that view shows all the visible runs; and whether it is of the selected solve.
bool comparesRuns(const std::string& view);
bool showsOneSolve(const std::string& view);

/// Gives the request for a run's PROBLEM, which is a family's name or a file.
using ProblemResolver = std::function<Request(const std::string& problem)>;

/// From decoded text. An error gives the line and the cause.
Lesson parseLesson(std::string_view text, const ProblemResolver& resolve);

/// Files that the lesson names are looked for beside it.
Lesson readLesson(const std::string& path);

}  // namespace ipmscope
