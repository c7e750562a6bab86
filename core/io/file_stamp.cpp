#include "core/io/file_stamp.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <utility>

namespace ipmscope {
namespace {

thread_local ReadLog* innermostLog = nullptr;

std::int64_t nanosecondsOf(const timespec& time) {
    return time.tv_sec * 1'000'000'000 + time.tv_nsec;
}

}  // namespace

FileStamp::FileStamp(std::string filePath) : path(std::move(filePath)) {
    struct stat facts {};
    if (::stat(path.c_str(), &facts) != 0 || !(S_ISREG(facts.st_mode) || S_ISDIR(facts.st_mode))) return;
    isThere = true;
    inode = facts.st_ino;
    size = facts.st_size;
    writtenAt = nanosecondsOf(facts.st_mtim);
    changedAt = nanosecondsOf(facts.st_ctim);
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
