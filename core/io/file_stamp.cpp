#include "core/io/file_stamp.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <utility>

namespace ipmscope {
namespace {

thread_local std::vector<FileStamp>* loggedStamps = nullptr;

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

ReadLog::ReadLog(std::vector<FileStamp>& stamps) : outer_(std::exchange(loggedStamps, &stamps)) {}

ReadLog::~ReadLog() {
    loggedStamps = outer_;
}

void ReadLog::note(const std::string& path) {
    if (loggedStamps != nullptr && std::ranges::count(*loggedStamps, path, &FileStamp::path) == 0)
        loggedStamps->emplace_back(path);
}

}  // namespace ipmscope
