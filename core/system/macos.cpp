#ifdef __APPLE__

#include <mach-o/dyld.h>
#include <mach/mach.h>
#include <malloc/malloc.h>
#include <pthread.h>
#include <sys/sysctl.h>

#include <cmath>
#include <filesystem>

#include "core/system/files.hpp"
#include "core/system/process.hpp"

namespace ipmscope::os {

std::shared_ptr<const std::string> makeFileInMemory() {
    return nullptr;
}

std::string programPath() {
    std::uint32_t size = 0;
    _NSGetExecutablePath(nullptr, &size);
    std::string path(size, '\0');
    _NSGetExecutablePath(path.data(), &size);
    return std::filesystem::canonical(path.c_str());
}

bool hasDisplay() {
    return true;
}

void lowerThreadPriority() {
    pthread_set_qos_class_self_np(QOS_CLASS_USER_INITIATED, -5);
}

double availableMemory() {
    // Few pages are ever free, since the system compresses and swaps on demand. Only wired ones never give way.
    std::uint64_t total = 0;
    std::size_t size = sizeof total;
    if (sysctlbyname("hw.memsize", &total, &size, nullptr, 0) != 0) return HUGE_VAL;
    static const mach_port_t host = mach_host_self();
    vm_statistics64_data_t pages{};
    mach_msg_type_number_t count = HOST_VM_INFO64_COUNT;
    host_statistics64(host, HOST_VM_INFO64, reinterpret_cast<host_info64_t>(&pages), &count);
    const double held = static_cast<double>(pages.wire_count) + static_cast<double>(pages.compressor_page_count);
    return static_cast<double>(total) - held * static_cast<double>(vm_kernel_page_size);
}

void returnFreeMemory() {
    malloc_zone_pressure_relief(nullptr, 0);
}

}  // namespace ipmscope::os

#endif
