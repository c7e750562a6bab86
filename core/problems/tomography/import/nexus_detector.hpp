#pragma once

#include "core/problems/tomography/import/nexus_entry.hpp"
#include "core/problems/tomography/import/stack_axes.hpp"

namespace ipmscope {

/// What a NeXus file says of the detector that took a stack of frames.
class NexusDetector {
public:
    /// `keys` names the frames' image_key, or is empty.
    NexusDetector(const ArrayFile& file, const Hdf5File& attributes, const std::string& frames,
                  const std::string& keys);

    /// None if the file does not say how the detector is mounted.
    std::optional<Flips> flips(std::vector<std::string>& notices) const;
    void takeBinSize(const StackAxes& axes, Dataset& scan, std::vector<std::string>& notices) const;

private:
    /// The first of the detector's groups that has such a field; empty if none has.
    std::string field(const std::string& leaf) const;
    std::optional<bool> flag(const std::string& leaf) const;
    std::optional<double> length(const std::string& name) const;
    std::optional<Flips> flipsOfRotation(const std::string& name, std::vector<std::string>& notices) const;
    bool hasVerticalZ(const std::string& rotation) const;

    const ArrayFile& file_;
    const Hdf5File& attributes_;
    NexusEntry entry_;
    /// Those that hold the frames or their keys, the nearest first.
    std::vector<std::string> groups_;
};

}  // namespace ipmscope
