#pragma once

#include <functional>
#include <stop_token>

namespace ipmscope {

/// While it lives, tells long work on this thread when to give up.
class StopScope {
public:
    explicit StopScope(std::stop_token stop);
    ~StopScope();
    StopScope(const StopScope&) = delete;
    StopScope& operator=(const StopScope&) = delete;

private:
    std::stop_token outer_;
};

/// For long work in a library that cannot be interrupted. On a request to stop it throws Cancelled at once, and
/// leaves `work` to end on a thread of its own, so `work` must own all that it touches. It gets the token, to end
/// sooner where it can.
void runAbandonably(std::function<void(const std::stop_token&)> work);

/// For long work of our own, which has no token at hand. Throws Cancelled once this thread's scope is to stop.
void throwIfScopeStops();

/// Returns once all the work that this thread has abandoned has ended. Throws Cancelled.
void waitForAbandonedWork(const std::stop_token& stop);

}  // namespace ipmscope
