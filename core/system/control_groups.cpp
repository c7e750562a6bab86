#include "core/system/control_groups.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>
#include <vector>

namespace ipmscope::os {
namespace {

std::vector<std::string> fieldsOf(const std::string& line, char separator) {
    std::vector<std::string> fields;
    std::istringstream stream(line);
    for (std::string field; std::getline(stream, field, separator);) fields.push_back(field);
    return fields;
}

bool listsMemory(const std::string& controllers) {
    return std::ranges::count(fieldsOf(controllers, ','), "memory") > 0;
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
        const std::vector<std::string> fields = fieldsOf(line, ' ');
        if (fields.size() < 10) continue;
        const std::string& type = fields[fields.size() - 3];
        if (type == "cgroup2" || (type == "cgroup" && listsMemory(fields.back())))
            mounts.push_back({type == "cgroup2", fields[3] == "/" ? "" : fields[3], fields[4]});
    }
    if (mounts.empty()) return {{true, "", "/sys/fs/cgroup"}, {false, "", "/sys/fs/cgroup/memory"}};
    return mounts;
}

double memoryLeftInGroup(const std::string& folder, bool isVersion2) {
    const auto figure = [&](const char* file, const std::string& key = {}) {
        return figureIn(folder + "/memory." + file, key);
    };
    const std::optional<double> limit = figure(isVersion2 ? "max" : "limit_in_bytes");
    // Version 1 writes "no limit" as a huge number.
    if (!limit || *limit > 1e18) return HUGE_VAL;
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

}  // namespace

std::optional<double> figureIn(const std::string& path, const std::string& key) {
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
        if (!line.starts_with(key)) continue;
        std::istringstream rest(line.substr(key.size()));
        if (unsigned long long figure = 0; rest >> figure) return static_cast<double>(figure);
        break;
    }
    return std::nullopt;
}

double memoryLeftInControlGroups(const std::string& root) {
    std::string inVersion1;
    std::string inVersion2;
    std::ifstream file(root + "/proc/self/cgroup");
    for (std::string line; std::getline(file, line);) {
        // A number, the controllers and the group.
        const std::vector<std::string> fields = fieldsOf(line, ':');
        if (fields.size() < 3) continue;
        const std::string group = line.substr(line.find(':', line.find(':') + 1) + 1);
        if (fields[1].empty()) inVersion2 = group;
        if (listsMemory(fields[1])) inVersion1 = group;
    }
    double bytes = HUGE_VAL;
    for (const GroupMount& mount : groupMounts(root))
        bytes = std::min(bytes, memoryLeftFromGroupUp(root, mount, mount.isVersion2 ? inVersion2 : inVersion1));
    return bytes;
}

}  // namespace ipmscope::os
