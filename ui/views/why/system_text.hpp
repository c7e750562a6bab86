#pragma once

#include <QString>

#include "core/study/runs/mechanism/newton_picture.hpp"
#include "ui/style/theme.hpp"

namespace ipmscope {

/// Rich text on one solve's equations: their blocks and sizes, and the numbers of a small system.
QString systemText(const NewtonPicture& system, Method method, bool isCorrector, const Theme& theme);

}  // namespace ipmscope
