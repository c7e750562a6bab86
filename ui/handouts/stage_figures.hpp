#pragma once

#include "ui/handouts/stage.hpp"

namespace ipmscope {

/// HTML for what the stage shows once it has been turned to this scene: the view's figure with its caption and
/// table, and the images if the scene chooses any.
QString figuresOn(const Stage& stage, const LessonScene& scene);

/// The slider for ε over the selected solve, or else over the selected run's longest. Empty if neither suits it.
QString sliderOn(Stage& stage);

}  // namespace ipmscope
