#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace ipmscope {

/// How many threads the calling thread's loops may use; 0 means the usual number.
void setThreadCount(int count);
/// For the whole program. It begins as 0, which means one for each core.
void setUsualThreadCount(int count);
int threadCount();
/// For a process that was forked: OpenMP would wait there for its parent's threads, so all loops now take one.
void giveUpThreads();

namespace detail {
void runTasks(std::size_t count, const void* work, void (*call)(const void*, std::size_t));

constexpr std::size_t mostChunks = 64;

/// Depends on the size alone, so that the thread count changes no sum.
constexpr std::size_t chunkCount(std::size_t size) {
    constexpr std::size_t leastWorthSharing = 65536;
    return size < leastWorthSharing ? 1 : std::min(mostChunks, 4 * (size / leastWorthSharing));
}
}  // namespace detail

/// Calls `work(task)` for each task below `count`, on several threads if `shared`.
/// If tasks throw, the caller gets the exception of the lowest, and later ones may or may not have run.
template <class Work>
void forTasks(std::size_t count, const Work& work, bool shared = true) {
    if (count < 2 || !shared) {
        for (std::size_t task = 0; task < count; ++task) work(task);
        return;
    }
    detail::runTasks(count, &work,
                     [](const void* erased, std::size_t task) { (*static_cast<const Work*>(erased))(task); });
}

/// Calls `work(begin, end)` on pieces that cover [0, size).
template <class Work>
void forChunks(std::size_t size, const Work& work) {
    const std::size_t count = detail::chunkCount(size);
    forTasks(count, [&](std::size_t chunk) { work(size * chunk / count, size * (chunk + 1) / count); });
}

template <class Work>
void forEachIndex(std::size_t size, const Work& work) {
    forChunks(size, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) work(i);
    });
}

/// Makes room for so many items. The system hands memory over page by page as it is first written, which is a sixth
/// of a large solve if one thread does it all; so here the threads share that.
template <class Item>
void reserveShared(std::vector<Item>& items, std::size_t count) {
    if (count <= items.capacity()) return;
    items.reserve(count);
    constexpr std::size_t page = 4096;
    auto* const bytes = reinterpret_cast<volatile unsigned char*>(items.data() + items.size());
    forChunks(count - items.size(), [bytes](std::size_t begin, std::size_t end) {
        for (std::size_t at = begin * sizeof(Item); at < end * sizeof(Item); at += page) bytes[at] = 0;
    });
}

template <class Item>
void resizeShared(std::vector<Item>& items, std::size_t count, Item value = {}) {
    reserveShared(items, count);
    items.resize(count, value);
}

/// Adds up `work(begin, end)` over pieces of [0, size), in a fixed order.
template <class Work>
auto sumChunks(std::size_t size, const Work& work) {
    const std::size_t count = detail::chunkCount(size);
    if (count == 1) return work(std::size_t{0}, size);
    std::array<decltype(work(size, size)), detail::mostChunks> parts{};
    forTasks(count,
             [&](std::size_t chunk) { parts[chunk] = work(size * chunk / count, size * (chunk + 1) / count); });
    for (std::size_t chunk = 1; chunk < count; ++chunk) parts[0] += parts[chunk];
    return parts[0];
}

}  // namespace ipmscope
