#include "app/cli/interruption.hpp"

#include <csignal>
#include <cstdlib>
#include <thread>

namespace ipmscope {

std::stop_token stopOnInterruption() {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);

    const std::stop_source source;
    std::thread([signals, source] {
        int number = 0;
        sigwait(&signals, &number);
        source.request_stop();
        // Tools such as timeout send one signal twice, to the process and to its group.
        std::this_thread::sleep_for(std::chrono::milliseconds(200));
        const timespec atOnce{};
        while (sigtimedwait(&signals, nullptr, &atOnce) > 0) continue;
        sigwait(&signals, &number);
        std::_Exit(128 + number);
    }).detach();
    return source.get_token();
}

}  // namespace ipmscope
