#pragma once

#include "core/study/measure/region.hpp"
#include "ui/images/image_tile.hpp"

namespace ipmscope {

void paintOutline(QPainter& painter, const TilePainter& tile, const Region& region, bool isSelected);
void paintName(QPainter& painter, const TilePainter& tile, const Region& region, bool isSelected);

}  // namespace ipmscope
