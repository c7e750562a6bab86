#pragma once

#include <functional>

#include "core/study/runs/run.hpp"

namespace ipmscope {

/// How much of a run to keep. None of it changes a result.
struct Recording {
    Detail detail = Detail::Totals;
    /// The references, and the fields and quality figures of each outer iteration.
    bool pictures = false;
    /// For quick replay.
    bool checkpoints = false;
    /// Without `pictures`: the references, and the fields of the last point. Replay can make the rest.
    bool lastPicture = false;
};

using EventSink = std::function<void(RunEvent)>;

/// Solves, handing each event to `sink` on this thread. The last is an EndEvent, unless it is stopped before
/// it has a starting point, and throws Cancelled.
void record(const Prepared& prepared, Recording recording, const EventSink& sink, const std::stop_token& stop = {});

/// The problem's references with the other methods' images among them; null if the options ask for none. Throws
/// Cancelled.
SharedFields referencesWithClassical(const Prepared& prepared, const std::stop_token& stop);

/// Prepares and solves.
Run runToEnd(const Request& request, const Recording& recording = {}, std::shared_ptr<const Dataset> data = nullptr,
             const std::stop_token& stop = {});

/// Prepares and solves, keeping only how it ended; absent if it was asked to stop.
std::optional<Summary> summaryOfRun(const Request& request, std::shared_ptr<const Dataset> data,
                                    const std::stop_token& stop);

}  // namespace ipmscope
