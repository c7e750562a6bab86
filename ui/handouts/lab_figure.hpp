#pragma once

#include "core/study/lessons/lab.hpp"
#include "ui/lessons/lesson_text.hpp"

namespace ipmscope {

/// A paragraph's content. If it speaks of the student's run, it is written once for each position of the sliders.
QString followingSliders(const Lab& lab, const Facts& facts, const std::function<QString(const Facts&)>& write);

/// Sliders, and for each of their positions what its run shows and how it fares in the tasks. The page's script
/// only chooses which part is seen. Throws InputError once it is past `mostBytes`.
QString labFigure(const LessonStep& step, const Lab& lab, const Facts& facts, const PictureAttributes& picture,
                  qsizetype mostBytes);

}  // namespace ipmscope
