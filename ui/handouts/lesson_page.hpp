#pragma once

#include "ui/handouts/stage.hpp"

namespace ipmscope {

enum class ModelAnswers { Included, LeftOut };

/// Plays the lesson off screen, and gives it as one HTML page. Throws InputError or Cancelled.
std::string lessonPage(const Lesson& lesson, ModelAnswers answers, const ExportProgress& progress);

}  // namespace ipmscope
