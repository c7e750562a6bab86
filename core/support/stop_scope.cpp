#include "core/support/stop_scope.hpp"

#include <future>
#include <thread>
#include <utility>
#include <vector>

#include "core/support/error.hpp"

namespace ipmscope {
namespace {

thread_local std::stop_token stopOfThread;
thread_local std::vector<std::future<void>> unfinished;

void waitFor(const std::future<void>& done, const std::stop_token& stop) {
    while (done.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) throwIfCancelled(stop);
}

}  // namespace

StopScope::StopScope(std::stop_token stop) : outer_(std::exchange(stopOfThread, std::move(stop))) {}

StopScope::~StopScope() {
    stopOfThread = std::move(outer_);
}

void runAbandonably(std::function<void(const std::stop_token&)> work) {
    if (!stopOfThread.stop_possible()) return work({});
    std::packaged_task<void(const std::stop_token&)> task(std::move(work));
    unfinished.push_back(task.get_future());
    std::thread(std::move(task), stopOfThread).detach();
    waitFor(unfinished.back(), stopOfThread);
    std::future<void> done = std::move(unfinished.back());
    unfinished.pop_back();
    done.get();
}

void throwIfScopeStops() {
    throwIfCancelled(stopOfThread);
}

void waitForAbandonedWork(const std::stop_token& stop) {
    for (; !unfinished.empty(); unfinished.pop_back()) waitFor(unfinished.back(), stop);
}

}  // namespace ipmscope
