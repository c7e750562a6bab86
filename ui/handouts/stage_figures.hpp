#pragma once

#include "ui/handouts/stage.hpp"

namespace ipmscope {

/// HTML for what the stage shows once it has been turned to this scene: the view's figure with its caption and
/// table, and the images if the scene chooses any.
QString figuresOn(const Stage& stage, const LessonScene& scene);

/// The slider for ε over a solve of the selected run: the selected one, unless the paper's rule spares none of that
/// and some of another. Empty if none suits it, or if `mustSpare` and the rule spares nothing.
QString sliderOn(Stage& stage, bool mustSpare = false);

}  // namespace ipmscope
