#pragma once

#include "core/study/lessons/facts.hpp"
#include "core/study/lessons/lesson.hpp"

/// A lab's runs, and what becomes of a student's attempt at a task. The window and the page both ask here.
namespace ipmscope {

struct LabCell {
    /// For each of the lab's options, the place of its value.
    std::vector<std::size_t> places;
    Options values;
    /// Absent if the options were refused, with this message.
    std::optional<Run> run{};
    std::string refusal{};
    /// The step's solve, or else a typical one, carried on past its stop. Absent without inner iterations.
    std::optional<Replay> solve{};
    /// What its run is compared with; null if that makes no sense.
    std::shared_ptr<const Run> baseline{};
};

struct Lab {
    std::vector<LabCell> cells;
    std::string baselineName = "fixtol";
    /// The places of the values nearest to those of the step's own run.
    std::vector<std::size_t> start{};
};

/// With that cell's run as "you".
Facts factsAt(const LabCell& cell, Facts facts);

/// A sentence for each slider without effect, and for each task that is impossible or solved from the start.
std::vector<std::string> faultsOf(const Lab& lab, const LessonStep& step, const Facts& facts);

/// The baseline is the step's second run, or else its first under fixtol, on each cell's own problem. `facts` are
/// only read before it returns the work, which may go to another thread and throws Cancelled.
std::function<Lab(const std::stop_token&)> labMaker(const LessonStep& step, const Facts& facts);

struct TaskVerdict {
    bool isSolved = false;
    /// In a lesson's markup.
    std::string paragraph;
};

/// On the run "you". Absent until that, and the step's own run, have ended.
std::optional<TaskVerdict> judge(const LessonStep& step, const LessonTask& task, const Facts& facts);

/// Of the run "you", such as "ε = 0.5, itstart = 5. Optimal: 24 outer, 536 inner iterations. Solves task 1."
/// Empty unless it has ended, and differs from the step's own in nothing but the lab's options.
std::string attemptText(const LessonStep& step, const Facts& facts);
/// Whether such a text says that its run solves that task.
bool attemptSolves(std::string_view attempt, const LessonStep& step, std::size_t task);

}  // namespace ipmscope
