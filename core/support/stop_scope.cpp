#include "core/support/stop_scope.hpp"

#include <future>
#include <thread>
#include <utility>

#include "core/support/error.hpp"

namespace ipmscope {
namespace {

thread_local std::stop_token stopOfThread;

}  // namespace

StopScope::StopScope(std::stop_token stop) : outer_(std::exchange(stopOfThread, std::move(stop))) {}

StopScope::~StopScope() {
    stopOfThread = std::move(outer_);
}

void runAbandonably(std::function<void()> work) {
    if (!stopOfThread.stop_possible()) return work();
    std::packaged_task<void()> task(std::move(work));
    std::future<void> done = task.get_future();
    std::thread(std::move(task)).detach();
    while (done.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready)
        throwIfCancelled(stopOfThread);
    done.get();
}

}  // namespace ipmscope
