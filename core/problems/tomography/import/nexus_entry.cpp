#include "core/problems/tomography/import/nexus_entry.hpp"

#include <algorithm>

#include "core/io/hdf5/hdf5_file.hpp"

namespace ipmscope {

std::string groupOf(const std::string& name) {
    return name.substr(0, name.rfind('/') + 1);
}

std::string leafOf(const std::string& name) {
    return name.substr(name.rfind('/') + 1);
}

NexusEntry::NexusEntry(const ArrayFile& file, const Hdf5File& attributes, const std::string& frames)
    : file_(file), attributes_(attributes), names_(file.aliasesOf(frames)) {}

bool NexusEntry::isEntry(const std::string& group) const {
    if (const auto kind = attributes_.attribute(group, "NX_class"))
        return kind == "NXentry" || kind == "NXsubentry";
    // Not every writer gives the classes.
    const std::string inside = group + "/instrument/";
    const auto first = file_.shapes().lower_bound(inside);
    return leafOf(group).starts_with("entry") ||
           (first != file_.shapes().end() && first->first.starts_with(inside));
}

std::string NexusEntry::entryOf(const std::string& name) const {
    std::string group = groupOf(name);
    while (!group.empty() && !isEntry(group.substr(0, group.size() - 1)))
        group = groupOf(group.substr(0, group.size() - 1));
    return group;
}

bool NexusEntry::owns(const std::string& name) const {
    const std::string entry = entryOf(name);
    return std::ranges::any_of(names_, [&](const std::string& frames) { return frames.starts_with(entry); });
}

std::pair<bool, std::ptrdiff_t> NexusEntry::distanceTo(const std::string& name) const {
    const std::string& frames = names_.front();
    return {entryOf(name) != entryOf(frames),
            -std::count(name.begin(), std::ranges::mismatch(name, frames).in1, '/')};
}

bool NexusEntry::isFrames(const std::string& name) const {
    return std::ranges::count(names_, name) > 0;
}

}  // namespace ipmscope
