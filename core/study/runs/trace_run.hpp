#pragma once

#include "core/study/runs/recorder.hpp"

namespace ipmscope {

/// Tells a trace as a run, in which each solve ends where the rule would have ended it and goes on past that stop.
void recordTrace(const Prepared& prepared, const EventSink& sink, const std::stop_token& stop);

/// The rows of the trace, whether before or after the stops.
long long recordedIterations(const Run& run);

/// A study keeps a trace's own columns only with its data. This puts them back into the records.
void restoreOwnColumns(Run& run);

}  // namespace ipmscope
