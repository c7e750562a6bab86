#include "core/support/limits.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include <fstream>
#include <limits>
#include <optional>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// The number that follows `key` at the start of a line.
std::optional<double> systemFigure(const char* path, std::string_view key) {
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
        if (!line.starts_with(key)) continue;
        const auto fields = words(std::string_view(line).substr(key.size()));
        return fields.empty() ? std::nullopt : parseNumber(fields.front());
    }
    return std::nullopt;
}

double availableMemory() {
    constexpr double unlimited = std::numeric_limits<double>::infinity();
    double bytes = 1024 * systemFigure("/proc/meminfo", "MemAvailable:").value_or(unlimited);
    bytes = std::min(bytes, systemFigure("/sys/fs/cgroup/memory.max", "").value_or(unlimited));
    if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        const double used = 1024 * systemFigure("/proc/self/status", "VmSize:").value_or(0);
        bytes = std::min(bytes, static_cast<double>(limit.rlim_cur) - used);
    }
    return bytes;
}

std::string sizeText(double bytes) {
    constexpr double mebibyte = 1024 * 1024;
    if (bytes < 1024 * mebibyte) return fmt::format("{:.0f} MiB", bytes / mebibyte);
    return fmt::format("{:.3g} GiB", bytes / mebibyte / 1024);
}

}  // namespace

void requireWithinFileLimit(double bytes, const std::string& what) {
    if (bytes > mostFileBytes) {
        throw InputError(
            fmt::format("{} takes {}, past the limit of {}", what, sizeText(bytes), sizeText(mostFileBytes)));
    }
}

void requireMemory(double bytes, const std::string& what, const std::string& option) {
    constexpr double worthAsking = 16e6;
    if (bytes < worthAsking) return;
    if (const double available = availableMemory(); bytes > available) {
        throw InputError(fmt::format("{} needs about {} of memory, past the {} at hand", what, sizeText(bytes),
                                     sizeText(available)),
                         option);
    }
}

}  // namespace ipmscope
