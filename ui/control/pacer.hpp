#pragma once

#include <condition_variable>
#include <mutex>

#include "core/study/runs/recorder.hpp"

namespace ipmscope {

enum class StepSize { InnerIteration, Solve, OuterIteration };

/// Holds the solver's thread back between events, for pausing, stepping and a slow pace. It changes no result.
class Pacer {
public:
    void pause();
    void resume();
    /// Goes on for one step, and then pauses.
    void step(StepSize size);
    /// In inner iterations a second; 0 is as fast as it goes.
    void setPace(double rate);
    bool isPaused() const;

    /// On the solver's thread: hands the event on, and returns when the run may continue.
    void pass(RunEvent event, const EventSink& sink, const std::stop_token& stop);

private:
    void set(bool paused, std::optional<StepSize> step);

    mutable std::mutex mutex_;
    std::condition_variable_any changed_;
    bool paused_ = false;
    std::optional<StepSize> step_;
    double rate_ = 0;
};

}  // namespace ipmscope
