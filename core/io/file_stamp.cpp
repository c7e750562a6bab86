#include "core/io/file_stamp.hpp"

#include <algorithm>
#include <utility>

#include "core/system/files.hpp"

namespace ipmscope {
namespace {

thread_local ReadLog* innermostLog = nullptr;

}  // namespace

FileStamp::FileStamp(std::string filePath) : path(std::move(filePath)) {
    const std::optional<os::FileFacts> facts = os::factsOf(path);
    if (!facts) return;
    isThere = true;
    inode = facts->inode;
    size = facts->size;
    writtenAt = facts->writtenAt;
    changedAt = facts->changedAt;
}

std::vector<std::string> pathsOf(const std::vector<FileStamp>& stamps) {
    std::vector<std::string> paths(stamps.size());
    std::ranges::transform(stamps, paths.begin(), &FileStamp::path);
    return paths;
}

ReadLog::ReadLog(std::vector<FileStamp>& stamps) : stamps_(stamps), outer_(std::exchange(innermostLog, this)) {
    for (const FileStamp& stamp : stamps) paths_.insert(stamp.path);
}

ReadLog::~ReadLog() {
    innermostLog = outer_;
    note(stamps_);
}

void ReadLog::note(const std::string& path) {
    if (innermostLog != nullptr && innermostLog->paths_.insert(path).second)
        innermostLog->stamps_.emplace_back(path);
}

void ReadLog::note(const std::vector<FileStamp>& stamps) {
    if (innermostLog == nullptr) return;
    for (const FileStamp& stamp : stamps) {
        if (innermostLog->paths_.insert(stamp.path).second) innermostLog->stamps_.push_back(stamp);
    }
}

}  // namespace ipmscope
