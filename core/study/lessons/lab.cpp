#include "core/study/lessons/lab.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/study/experiments/baselines.hpp"
#include "core/study/reports/reports.hpp"
#include "core/study/requests/idle_options.hpp"
#include "core/study/runs/hindsight.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::vector<LabCell> cellsOf(const std::vector<SweepAxis>& axes) {
    std::vector<LabCell> cells(1);
    for (const auto& [name, values] : axes) {
        for (const LabCell& cell : std::exchange(cells, {})) {
            for (std::size_t place = 0; place < values.size(); ++place) {
                cells.emplace_back(cell).places.push_back(place);
                cells.back().values.set(name, values[place]);
            }
        }
    }
    return cells;
}

std::size_t placeNearest(const SweepAxis& axis, const Setup& setup) {
    const std::string own = join(setup.inForce.texts(axis.name), "");
    const auto distance = [&](const Value& value) {
        const auto [a, b] = std::pair(parseNumber(toText(value)), parseNumber(own));
        if (a && b) return std::abs(*a - *b);
        return toText(value) == own ? 0 : infinity;
    };
    return static_cast<std::size_t>(std::ranges::min_element(axis.values, {}, distance) - axis.values.begin());
}

std::string taskName(const LessonStep& step, std::size_t task) {
    return step.tasks.size() > 1 ? fmt::format("task {}", task + 1) : "the task";
}

std::optional<Replay> continuedSolve(const Run& run, std::optional<SolveId> solve, const std::stop_token& stop) {
    if (run.innerIterations() == 0) return std::nullopt;
    if (!solve || run.find(*solve) == nullptr) solve = typicalSolve(run);
    if (!solve) return std::nullopt;
    ReplayQuery query(run, *solve);
    query.endsWithSolve = true;
    Replay again = replay(query, stop);
    if (again.records.size() <= 1) return std::nullopt;
    return again;
}

void makeCell(LabCell& cell, const Setup& base, std::optional<SolveId> solve, const std::stop_token& stop) {
    Request request = base.request;
    for (const auto& [name, value] : cell.values) request.change(name, value);
    try {
        cell.run = runToEnd(request, {.detail = Detail::Indicators, .checkpoints = true, .lastPicture = true},
                            shareData(base.request, request) ? base.data : nullptr, stop);
    } catch (const InputError& error) {
        cell.refusal = error.what();
    }
    throwIfCancelled(stop);
    if (!cell.run) return;
    cell.solve = continuedSolve(*cell.run, solve, stop);
    cell.run->checkpoints.clear();
}

/// Cells that pose the same problem share it through `made`.
std::shared_ptr<const Run> fixtolFor(const LabCell& cell, const Setup& base,
                                     std::vector<std::shared_ptr<const Run>>& made, const std::stop_token& stop) {
    if (base.inForce.is("method", "direct")) return nullptr;
    const Setup& own = cell.run->setup;
    const auto known =
        std::ranges::find_if(made, [&](const auto& run) { return poseSameProblem(run->setup, own); });
    if (known != made.end()) return *known;
    const Request& request = poseSameProblem(base, own) ? base.request : own.request;
    made.push_back(std::make_shared<const Run>(
        runToEnd(asBaseline(request, {{"rule", "fixtol"}}), {.pictures = true}, own.data, stop)));
    throwIfCancelled(stop);
    return made.back();
}

/// The options, apart from the lab's, in which the attempt differs from the step's own run to any effect.
std::vector<std::string> strayOptions(const LessonStep& step, const Setup& own, const Setup& attempt) {
    std::vector<std::string> names;
    for (const auto& [name, value] : own.request.with(attempt.request.options).options) {
        const bool isFree = name == "threads" || std::ranges::count(step.lab, name, &SweepAxis::name) > 0;
        if (!isFree && own.inForce.texts(name) != attempt.inForce.texts(name) && whyIdle(attempt, name).empty())
            names.push_back(name);
    }
    return names;
}

/// Empty if it is an attempt at this lab.
std::string whyNoAttempt(const LessonStep& step, const Setup& own, const Setup& attempt) {
    if (own.request.family != attempt.request.family) return "The selected run is of another problem.";
    const std::vector<std::string> stray = strayOptions(step, own, attempt);
    if (stray.empty()) return {};
    std::vector<std::string> allowed;
    allowed.reserve(step.lab.size());
    for (const SweepAxis& axis : step.lab) allowed.push_back(own.request.parameter(axis.name).label);
    return fmt::format("Change only {}. This run also differs from the step's in {}.", join(allowed, " and "),
                       join(stray, ", "));
}

/// The step's own run and the student's, once both have ended.
std::optional<std::pair<const Run*, const Run*>> runsToJudge(const LessonStep& step, const Facts& facts) {
    const Run* own = facts.runs.at(step.scene.shown.front());
    const Run* you = facts.runs.at("you");
    if (own == nullptr || you == nullptr || !you->ranToItsEnd()) return std::nullopt;
    return std::pair(own, you);
}

}  // namespace

std::function<Lab(const std::stop_token&)> labMaker(const LessonStep& step, const Facts& facts) {
    const std::vector<std::string>& shown = step.scene.shown;
    const Setup base = facts.runs.at(shown.front())->setup;
    Lab planned{cellsOf(step.lab)};
    for (const SweepAxis& axis : step.lab) planned.start.push_back(placeNearest(axis, base));
    if (base.inForce.is("rule", "fixtol")) planned.baselineName = "Default fixtol";
    std::shared_ptr<const Run> chosen;
    if (shown.size() > 1) {
        planned.baselineName = "Run “" + shown[1] + "”";
        chosen = std::make_shared<const Run>(*facts.runs.at(shown[1]));
    }
    return [planned, base, chosen, solve = step.scene.solve](const std::stop_token& stop) {
        Lab lab = planned;
        std::vector<std::shared_ptr<const Run>> made;
        for (LabCell& cell : lab.cells) {
            makeCell(cell, base, solve, stop);
            if (cell.run) cell.baseline = chosen ? chosen : fixtolFor(cell, base, made, stop);
        }
        return lab;
    };
}

Facts factsAt(const LabCell& cell, Facts facts) {
    facts.runs["you"] = cell.run ? &*cell.run : nullptr;
    return facts;
}

std::vector<std::string> faultsOf(const Lab& lab, const LessonStep& step, const Facts& facts) {
    std::vector<std::string> faults;
    const LabCell& first = *std::ranges::find(lab.cells, lab.start, &LabCell::places);
    for (const SweepAxis& axis : step.lab) {
        const auto hasEffect = [&](const LabCell& cell) {
            return cell.run && whyIdle(cell.run->setup, axis.name).empty();
        };
        if (first.run && std::ranges::none_of(lab.cells, hasEffect))
            faults.push_back(whyIdle(first.run->setup, axis.name));
    }
    for (std::size_t k = 0; k < step.tasks.size(); ++k) {
        const auto solves = [&](const LabCell& cell) {
            return judge(step, step.tasks[k], factsAt(cell, facts)).value_or(TaskVerdict()).isSolved;
        };
        if (std::ranges::none_of(lab.cells, solves))
            faults.push_back("No position of the sliders solves " + taskName(step, k) + ".");
        if (solves(first))
            faults.push_back("The sliders' first position already solves " + taskName(step, k) + ".");
    }
    return faults;
}

std::optional<TaskVerdict> judge(const LessonStep& step, const LessonTask& task, const Facts& facts) {
    const auto runs = runsToJudge(step, facts);
    if (!runs) return std::nullopt;
    if (std::string why = whyNoAttempt(step, runs->first->setup, runs->second->setup); !why.empty())
        return TaskVerdict{false, std::move(why)};
    for (const auto& [condition, otherwise] : task.checks) {
        if (!facts.holds(condition))
            return TaskVerdict{false,
                               otherwise.empty() ? "This run does not meet `" + condition + "`." : otherwise};
    }
    return TaskVerdict{true, "Solved."};
}

std::string attemptText(const LessonStep& step, const Facts& facts) {
    const auto runs = runsToJudge(step, facts);
    if (step.lab.empty() || !runs || !whyNoAttempt(step, runs->first->setup, runs->second->setup).empty())
        return {};
    const Setup& setup = runs->second->setup;
    std::vector<std::string> settings;
    for (const SweepAxis& axis : step.lab) {
        const Options& given = setup.request.options.has(axis.name) ? setup.request.options : setup.inForce;
        settings.push_back(setup.request.parameter(axis.name).label + " = " + join(given.texts(axis.name), ""));
    }
    std::string text = fmt::format("{}. {}.", join(settings, ", "), headline(*runs->second));
    for (std::size_t k = 0; k < step.tasks.size(); ++k) {
        if (judge(step, step.tasks[k], facts)->isSolved) text += " Solves " + taskName(step, k) + ".";
    }
    return text;
}

bool attemptSolves(std::string_view attempt, const LessonStep& step, std::size_t task) {
    return attempt.find(" Solves " + taskName(step, task) + ".") != std::string_view::npos;
}

}  // namespace ipmscope
