#include "core/linalg/parallel.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

#include <atomic>
#include <exception>

#include "core/linalg/team_size.hpp"
#include "core/support/stopwatch.hpp"

namespace ipmscope {
namespace {

thread_local int requestedThreads = 0;
std::atomic<int> usualThreads = 0;
std::atomic<bool> hasGivenUpThreads = false;

}  // namespace

void setThreadCount(int count) {
    requestedThreads = count;
}

void setUsualThreadCount(int count) {
    usualThreads = count;
}

void giveUpThreads() {
    hasGivenUpThreads = true;
}

int threadCount() {
    if (hasGivenUpThreads) return 1;
    return requestedThreads > 0 ? requestedThreads : usualThreads.load();
}

void detail::runTasks(std::size_t count, const void* work, void (*call)(const void*, std::size_t)) {
#ifdef _OPENMP
    // OMP_NUM_THREADS and the CPU affinity are how a cluster's scheduler says which cores are ours.
    thread_local TeamSize team(std::min(omp_get_max_threads(), omp_get_num_procs()));
    const int asked = threadCount();
    const Stopwatch clock;
    double worked = 0;
    // An exception that left the parallel region would end the program.
    std::exception_ptr failure;
    std::size_t failedTask = count;
#pragma omp parallel num_threads(asked > 0 ? asked : team.threads())
    {
        const Stopwatch ownShare;
#pragma omp for schedule(static) nowait
        for (std::size_t task = 0; task < count; ++task) {
            try {
                call(work, task);
            } catch (...) {
#pragma omp critical(ipmscopeFailedTask)
                if (task < failedTask) {
                    failedTask = task;
                    failure = std::current_exception();
                }
            }
        }
#pragma omp master
        worked = ownShare.seconds();
    }
    if (failure) std::rethrow_exception(failure);
    if (asked == 0) team.note(worked, clock.seconds() - worked);
#else
    for (std::size_t task = 0; task < count; ++task) call(work, task);
#endif
}

}  // namespace ipmscope
