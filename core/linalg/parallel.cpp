#include "core/linalg/parallel.hpp"

#include <thread>

namespace ipmscope {
namespace {

thread_local int requestedThreads = 0;

}  // namespace

void setThreadCount(int count) {
    requestedThreads = count;
}

void detail::runTasks(std::size_t count, const void* work, void (*call)(const void*, std::size_t)) {
#ifdef _OPENMP
    static const int cores = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
#pragma omp parallel for schedule(static) num_threads(requestedThreads > 0 ? requestedThreads : cores)
#endif
    for (std::size_t task = 0; task < count; ++task) call(work, task);
}

}  // namespace ipmscope
