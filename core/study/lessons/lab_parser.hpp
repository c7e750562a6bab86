#pragma once

#include "core/study/lessons/lesson.hpp"

/// The instructions of a lesson's labs and tasks. All throw InputError.
namespace ipmscope {

bool isLabInstruction(const std::string& keyword);

/// `base` is the run whose options the lab varies.
void takeLabInstruction(const std::string& keyword, std::string_view value, const Request& base, LessonStep& step);

/// Once the step is complete; `where` names it.
void checkLab(const LessonStep& step, const Request& base, const std::string& where);

}  // namespace ipmscope
