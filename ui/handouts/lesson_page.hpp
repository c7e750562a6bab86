#pragma once

#include "ui/handouts/stage.hpp"

namespace ipmscope {

enum class ModelAnswers { Included, LeftOut };

struct LessonPage {
    std::string html;
    /// What its author should hear of before a class does, a sentence each.
    QStringList faults{};
};

/// Plays the lesson off screen, and gives it as one page. Throws InputError or Cancelled.
LessonPage lessonPage(const Lesson& lesson, ModelAnswers answers, const ExportProgress& progress);

}  // namespace ipmscope
