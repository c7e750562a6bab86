#pragma once

#include "ui/handouts/stage.hpp"
#include "ui/plots/drawing.hpp"

namespace ipmscope {

/// A GIF that repeats for ever, and rests on its last frame. Without a size, it suits a slide. Throws InputError or
/// Cancelled.
std::string gifOf(const Animation& animation, const std::optional<FigureSize>& size,
                  const ExportProgress& progress);

}  // namespace ipmscope
