#pragma once

#include "core/io/array_file.hpp"

namespace ipmscope {

/// With its slash; empty at the top.
std::string groupOf(const std::string& name);
std::string leafOf(const std::string& name);

/// What belongs to one stack of frames in a NeXus file that may have several entries, and sub-entries in those.
class NexusEntry {
public:
    NexusEntry(const ArrayFile& file, const Hdf5File& attributes, const std::string& frames);

    /// The innermost entry or sub-entry round a name, with its slash; empty if it is in none.
    std::string entryOf(const std::string& name) const;
    /// Whether one of the frames' names lies in the entry of this name.
    bool owns(const std::string& name) const;
    /// Sorts those in the entry of the frames' own name first, and then those nearer to that name.
    std::pair<bool, std::ptrdiff_t> distanceTo(const std::string& name) const;
    bool isFrames(const std::string& name) const;
    /// The frames' own name first.
    const std::vector<std::string>& names() const { return names_; }

private:
    bool isEntry(const std::string& group) const;

    const ArrayFile& file_;
    const Hdf5File& attributes_;
    std::vector<std::string> names_;
};

}  // namespace ipmscope
