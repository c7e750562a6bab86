#pragma once

#include "ui/handouts/stage.hpp"

namespace ipmscope {

/// Plays the lesson off screen, and gives it as one HTML page. Throws InputError or Cancelled.
std::string lessonPage(const Lesson& lesson, const ExportProgress& progress);

}  // namespace ipmscope
