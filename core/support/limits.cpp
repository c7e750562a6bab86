#include "core/support/limits.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The number that follows `key` at the start of a line.
std::optional<double> systemFigure(const std::string& path, std::string_view key) {
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
        if (!line.starts_with(key)) continue;
        const auto fields = words(std::string_view(line).substr(key.size()));
        return fields.empty() ? std::nullopt : parseNumber(fields.front());
    }
    return std::nullopt;
}

bool listsMemory(std::string_view controllers) {
    return std::ranges::count(split(controllers, ','), "memory") > 0;
}

/// Where a hierarchy of control groups can be seen, from which of its groups down.
struct GroupMount {
    bool isVersion2;
    std::string top;
    std::string folder;
};

std::vector<GroupMount> groupMounts(const std::string& root) {
    std::vector<GroupMount> mounts;
    std::ifstream file(root + "/proc/self/mountinfo");
    for (std::string line; std::getline(file, line);) {
        // The line ends with the type, the source and the options.
        const std::vector<std::string_view> fields = words(line);
        if (fields.size() < 10) continue;
        const std::string_view type = fields[fields.size() - 3];
        if (type == "cgroup2" || (type == "cgroup" && listsMemory(fields.back())))
            mounts.push_back(
                {type == "cgroup2", std::string(fields[3] == "/" ? "" : fields[3]), std::string(fields[4])});
    }
    if (mounts.empty()) return {{true, "", "/sys/fs/cgroup"}, {false, "", "/sys/fs/cgroup/memory"}};
    return mounts;
}

double memoryLeftInGroup(const std::string& folder, bool isVersion2) {
    const auto figure = [&](const char* file, const std::string& key = {}) {
        return systemFigure(folder + "/memory." + file, key);
    };
    const std::optional<double> limit = figure(isVersion2 ? "max" : "limit_in_bytes");
    // Version 1 writes "no limit" as a huge number.
    if (!limit || *limit > 1e18) return unlimited;
    // The cache of files counts as used, but gives way.
    const std::string all = isVersion2 ? "" : "total_";
    const double cache =
        figure("stat", all + "active_file ").value_or(0) + figure("stat", all + "inactive_file ").value_or(0);
    const double used = figure(isVersion2 ? "current" : "usage_in_bytes").value_or(0) - cache;
    return std::max(0.0, *limit - std::max(0.0, used));
}

/// A scheduler limits the job's group, and runs its steps in groups below that.
double memoryLeftFromGroupUp(const std::string& root, const GroupMount& mount, std::string group) {
    group = (group + "/").starts_with(mount.top + "/") ? group.substr(mount.top.size()) : "";
    const std::string top = root + mount.folder;
    double bytes = memoryLeftInGroup(top, mount.isVersion2);
    for (; group.size() > 1 && group.starts_with('/'); group.erase(group.rfind('/')))
        bytes = std::min(bytes, memoryLeftInGroup(top + group, mount.isVersion2));
    return bytes;
}

double availableMemory() {
    double bytes = 1024 * systemFigure("/proc/meminfo", "MemAvailable:").value_or(unlimited);
    bytes = std::min(bytes, memoryLeftInControlGroups());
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

double memoryLeftInControlGroups(const std::string& root) {
    std::string inVersion1;
    std::string inVersion2;
    std::ifstream file(root + "/proc/self/cgroup");
    for (std::string line; std::getline(file, line);) {
        // A number, the controllers and the group.
        const std::vector<std::string_view> fields = split(line, ':');
        if (fields.size() < 3) continue;
        const std::string group = line.substr(line.find(':', line.find(':') + 1) + 1);
        if (fields[1].empty()) inVersion2 = group;
        if (listsMemory(fields[1])) inVersion1 = group;
    }
    double bytes = unlimited;
    for (const GroupMount& mount : groupMounts(root))
        bytes = std::min(bytes, memoryLeftFromGroupUp(root, mount, mount.isVersion2 ? inVersion2 : inVersion1));
    return bytes;
}

void requireMemory(double bytes, const std::string& what, const std::string& option) {
    constexpr double worthAsking = 16e6;
    if (bytes < worthAsking) return;
    if (const double available = availableMemory(); bytes > available) {
        throw InputError({Fault::Kind::Memory, option},
                         fmt::format("{} needs about {} of memory, past the {} at hand", what, sizeText(bytes),
                                     sizeText(available)));
    }
}

}  // namespace ipmscope
