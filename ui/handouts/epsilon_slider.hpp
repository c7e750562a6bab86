#pragma once

#include <QString>

#include "core/study/runs/replay.hpp"

namespace ipmscope {

/// Whether the solve goes on for long enough that ε could make a difference.
bool suitsSlider(const Replay& replay);

/// HTML with a slider that shows where the paper's rule would stop this solve of the run, for each ε. The rule
/// itself works out every position beforehand.
QString epsilonSlider(const Run& run, const std::string& runName, const Replay& replay);

}  // namespace ipmscope
