#pragma once

#include "core/study/lessons/lesson.hpp"
#include "core/study/study.hpp"

namespace ipmscope {

/// Writes a step that shows what the window does: `scene`, with the study's selected run and, where the view has
/// several, those that are visible. It goes at the end of the lesson at `path`, which is begun if
/// there is no such file. A typed problem is saved beside the lesson. Throws InputError.
void writeStep(const std::string& path, const Study& study, LessonScene scene);

}  // namespace ipmscope
