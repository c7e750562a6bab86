#ifdef __linux__

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdlib>
#include <filesystem>

#include "core/system/control_groups.hpp"
#include "core/system/files.hpp"
#include "core/system/process.hpp"

namespace ipmscope::os {

std::shared_ptr<const std::string> makeFileInMemory() {
    const int descriptor = memfd_create("ipmscope", MFD_CLOEXEC);
    if (descriptor < 0) return nullptr;
    const auto release = [descriptor](const std::string* path) {
        close(descriptor);
        delete path;
    };
    const std::shared_ptr<const std::string> path(new std::string("/proc/self/fd/" + std::to_string(descriptor)),
                                                  release);
    // A container may lack /proc.
    return checkWritable(*path) == 0 ? path : nullptr;
}

std::string programPath() {
    std::error_code unknown;
    const std::string path = std::filesystem::read_symlink("/proc/self/exe", unknown);
    return unknown ? program_invocation_name : path;
}

bool hasDisplay() {
    const auto isSet = [](const char* name) {
        const char* value = std::getenv(name);
        return value != nullptr && *value != '\0';
    };
    return isSet("DISPLAY") || isSet("WAYLAND_DISPLAY");
}

void lowerThreadPriority() {
    // The threads that this one starts inherit it.
    setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), getpriority(PRIO_PROCESS, 0) + 5);
}

double availableMemory() {
    double bytes = 1024 * figureIn("/proc/meminfo", "MemAvailable:").value_or(HUGE_VAL);
    bytes = std::min(bytes, memoryLeftInControlGroups());
    if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        const double used = 1024 * figureIn("/proc/self/status", "VmSize:").value_or(0);
        bytes = std::min(bytes, static_cast<double>(limit.rlim_cur) - used);
    }
    return bytes;
}

void returnFreeMemory() {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

}  // namespace ipmscope::os

#endif
