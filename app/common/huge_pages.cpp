// Linux gives huge pages only to memory that asks for them. They spare a large solve most of its page faults and
// address translations, and so a tenth of its time. The sanitizers have an allocator of their own.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>

// Not inlined, or the compiler would take `free` for the wrong partner of `new`.
[[gnu::noinline]] void* operator new(std::size_t bytes) {
    void* block = std::malloc(std::max<std::size_t>(bytes, 1));
    if (block == nullptr) throw std::bad_alloc();
    constexpr std::size_t hugePage = std::size_t{2} << 20U;
    void* first = block;
    if (bytes >= hugePage && std::align(hugePage, hugePage, first, bytes) != nullptr)
        madvise(first, bytes / hugePage * hugePage, MADV_HUGEPAGE);
    return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept {
    std::free(block);
}

[[gnu::noinline]] void operator delete(void* block, std::size_t /*bytes*/) noexcept {
    std::free(block);
}

#endif
