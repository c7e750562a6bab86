#include "core/study/lessons/lab_parser.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/study/lessons/arithmetic.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

void addAxis(std::string_view text, const Request& base, std::vector<SweepAxis>& lab) {
    const std::size_t equals = text.find('=');
    if (equals == std::string_view::npos)
        throw InputError("'@lab' takes an option and its values, as in '@lab eps = 0.01, 0.1, 1'");
    std::string name = lowerCase(trim(text.substr(0, equals)));
    name.erase(0, name.find_first_not_of('-'));
    std::ranges::replace(name, '_', '-');
    const Parameter& parameter = base.parameter(name);
    if (parameter.namesFile()) throw InputError("a lab cannot vary a file");
    if (lab.size() == 2 || std::ranges::count(lab, name, &SweepAxis::name) > 0)
        throw InputError("a lab has one or two options, each with one '@lab'");
    lab.push_back({name, parseSweepList(parameter, std::string(trim(text.substr(equals + 1))))});
    const auto numberIn = [](const Value& value) { return parseNumber(toText(value)).value_or(infinity); };
    std::ranges::stable_sort(lab.back().values, {}, numberIn);
    if (lab.back().values.size() < 2) throw InputError("a lab's slider needs at least two values");
    // Each is a whole run, and a part of the page.
    constexpr std::size_t mostRuns = 200;
    if (const std::size_t runs = lab.back().values.size() * (lab.size() == 2 ? lab.front().values.size() : 1);
        runs > mostRuns)
        throw InputError(fmt::format("this lab has {} runs, but may have at most {}", runs, mostRuns));
}

LessonTask::Check checkOf(const std::string& condition) {
    if (const std::string slip = slipIn(condition); !slip.empty()) throw InputError("in this check, " + slip);
    if (lowerCase(condition).find("you.") == std::string::npos)
        throw InputError("a check must use the student's run, as in '@check you.optimal'");
    return {condition};
}

}  // namespace

bool isLabInstruction(const std::string& keyword) {
    return keyword == "lab" || keyword == "task" || keyword == "check" || keyword == "else" || keyword == "hint";
}

void takeLabInstruction(const std::string& keyword, std::string_view value, const Request& base, LessonStep& step) {
    if (keyword == "lab") return addAxis(value, base, step.lab);
    if (keyword == "task") return step.tasks.push_back({std::string(value)});
    if (step.tasks.empty()) throw InputError(inQuotes("@" + keyword) + " needs a '@task' above it");
    LessonTask& task = step.tasks.back();
    if (keyword == "check") return task.checks.push_back(checkOf(std::string(value)));
    if (keyword == "else" && task.checks.empty()) throw InputError("'@else' needs a '@check' above it");
    std::string& text = keyword == "hint" ? task.hint : task.checks.back().otherwise;
    text.append(text.empty() ? "" : " ").append(value);
}

void checkLab(const LessonStep& step, const Request& base, const std::string& where) {
    // The step may have turned to another problem since.
    for (const SweepAxis& axis : step.lab) base.parameter(axis.name);
    if (!step.tasks.empty() && step.lab.empty())
        throw InputError(where + " has a task, so it needs a '@lab' with the option that the student may change");
    for (const LessonTask& task : step.tasks) {
        if (task.checks.empty()) throw InputError(where + " has a task without a '@check': " + inQuotes(task.text));
    }
}

}  // namespace ipmscope
