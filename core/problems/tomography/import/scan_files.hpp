#pragma once

#include "core/problems/tomography/import/upright_slices.hpp"

namespace ipmscope {

/// A scan's files, each opened once however many slices are read.
class ScanFiles {
public:
    const ArrayFile& file(const std::string& path, TableUse use);
    /// Adds to `notices` what was decided about the folder. Its frames are matched to the angle list, if that has
    /// been read.
    const FrameFolder& folder(const std::string& path, FrameFolder::Role role, std::vector<std::string>& notices);
    const NumberList& angleList(const std::string& address);
    std::optional<StackAxes> likelierAxesOf(const ArrayFile& file, const std::string& name, std::size_t angleCount);

    /// For the files that are open, when the slices up to `end` will be asked for in order.
    void readAheadTo(std::size_t end);

    /// Of the stack that was read last.
    std::size_t slices = 1;
    UprightSlices upright;

private:
    struct Folder {
        Folder(const std::string& path, FrameFolder::Role role, ConstSpan angles)
            : frames(path, role, angles, notices) {}

        std::vector<std::string> notices;
        FrameFolder frames;
    };

    std::map<std::pair<std::string, TableUse::Kind>, ArrayFile> files_;
    std::map<std::pair<std::string, FrameFolder::Role>, Folder> folders_;
    std::optional<NumberList> angles_;
    std::size_t end_ = 0;
    std::map<std::pair<const ArrayFile*, std::string>, std::optional<StackAxes>> axes_;
};

}  // namespace ipmscope
