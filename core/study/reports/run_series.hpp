#pragma once

#include "core/study/study.hpp"

namespace ipmscope {

/// The largest group of these runs that differ in one number and nothing else, in the order of that number. Empty
/// unless it takes at least three values.
std::vector<const KeptRun*> longestSeries(const std::vector<const KeptRun*>& runs);

}  // namespace ipmscope
