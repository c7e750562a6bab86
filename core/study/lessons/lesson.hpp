#pragma once

#include <functional>

#include "core/study/requests/request.hpp"

namespace ipmscope {

struct LessonRun {
    std::string name;
    Request request;
};

struct LessonStep {
    std::string heading;
    /// Paragraphs, in which {expression} stands for a number from the runs.
    std::vector<std::string> text{};
    std::string question{};
    std::vector<std::string> answer{};
    /// Conditions on the runs that the text relies on.
    std::vector<std::string> claims{};

    /// How many of the lesson's runs have been declared by the end of this step.
    std::size_t runsKnown = 0;
    /// The runs to show, by name. The first is selected.
    std::vector<std::string> shown{};
    std::string view = "inner";
    /// Absent for a typical one.
    std::optional<SolveId> solve{};
    std::vector<std::string> panes{};
    std::vector<std::string> watched{};
    std::vector<std::string> layers{};
};

struct Lesson {
    std::string title;
    std::vector<LessonRun> runs{};
    std::vector<LessonStep> steps{};
};

/// The names that `@view` takes.
const std::vector<std::string>& viewNames();

/// Gives the request for a run's PROBLEM, which is a family's name or a file.
using ProblemResolver = std::function<Request(const std::string& problem)>;

/// From decoded text. An error gives the line and the cause.
Lesson parseLesson(std::string_view text, const ProblemResolver& resolve);

/// Files that the lesson names are looked for beside it.
Lesson readLesson(const std::string& path);

}  // namespace ipmscope
