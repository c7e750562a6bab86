#pragma once

#include "core/problems/tomography/import/frame_folder.hpp"
#include "core/problems/tomography/import/stack_axes.hpp"

namespace ipmscope {

/// A scan's files, each opened once however many slices are read.
class ScanFiles {
public:
    const ArrayFile& file(const std::string& path, TableUse use);
    /// Adds to `notices` what was decided about the folder.
    const FrameFolder& folder(const std::string& path, FrameFolder::Role role, std::vector<std::string>& notices);
    const NumberList& angleList(const std::string& address);
    std::optional<StackAxes> likelierAxesOf(const ArrayFile& file, const std::string& name, std::size_t angleCount);

    /// For the files that are open, when the slices up to `end` will be asked for in order.
    void readAheadTo(std::size_t end);

    /// Of the stack that was read last.
    std::size_t slices = 1;

private:
    struct Folder {
        Folder(const std::string& path, FrameFolder::Role role) : frames(path, role, notices) {}

        std::vector<std::string> notices;
        FrameFolder frames;
    };

    std::map<std::pair<std::string, TableUse::Kind>, ArrayFile> files_;
    std::map<std::pair<std::string, FrameFolder::Role>, Folder> folders_;
    std::optional<NumberList> angles_;
    std::map<std::pair<const ArrayFile*, std::string>, std::optional<StackAxes>> axes_;
};

}  // namespace ipmscope
