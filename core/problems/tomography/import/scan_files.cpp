#include "core/problems/tomography/import/scan_files.hpp"

namespace ipmscope {

const ArrayFile& ScanFiles::file(const std::string& path, TableUse use) {
    return files_.try_emplace({path, use.kind}, path, use).first->second;
}

const FrameFolder& ScanFiles::folder(const std::string& path, FrameFolder::Role role,
                                     std::vector<std::string>& notices) {
    const Folder& folder =
        folders_.try_emplace({path, role}, path, role, angles_ ? ConstSpan(angles_->values) : ConstSpan())
            .first->second;
    notices.insert(notices.end(), folder.notices.begin(), folder.notices.end());
    return folder.frames;
}

const NumberList& ScanFiles::angleList(const std::string& address) {
    if (!angles_) angles_.emplace(address, "angle-file", TableUse::Kind::Angles);
    return *angles_;
}

std::optional<StackAxes> ScanFiles::likelierAxesOf(const ArrayFile& file, const std::string& name,
                                                   std::size_t angleCount) {
    if (!axes_.contains({&file, name})) axes_[{&file, name}] = likelierAxes(file, name, angleCount);
    return axes_[{&file, name}];
}

void ScanFiles::readAheadTo(std::size_t end) {
    end_ = std::max(end_, end);
    for (auto& [key, file] : files_) file.readAheadTo(end_);
    for (auto& [key, folder] : folders_) folder.frames.readAheadTo(end_);
}

}  // namespace ipmscope
