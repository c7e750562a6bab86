#pragma once

#include "core/study/runs/run.hpp"

namespace ipmscope {

/// The memory of a run's own records, frames, checkpoints and solution. Its data and references are left out,
/// since the runs of one problem share them.
std::size_t bytesOf(const Run& run);

/// The memory of these runs together, with their data and references. What several share counts once.
std::size_t bytesOfAll(std::span<const Run* const> runs);

}  // namespace ipmscope
