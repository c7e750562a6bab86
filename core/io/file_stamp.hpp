#pragma once

#include <cstdint>
#include <string>
#include <unordered_set>
#include <vector>

namespace ipmscope {

/// Enough about a file to tell that it has been written to or replaced.
struct FileStamp {
    explicit FileStamp(std::string filePath);

    std::string path;
    /// False also for a pipe, which cannot be read again.
    bool isThere = false;
    std::uint64_t inode = 0;
    std::int64_t size = 0;
    std::int64_t writtenAt = 0;
    std::int64_t changedAt = 0;

    bool operator==(const FileStamp&) const = default;
};

std::vector<std::string> pathsOf(const std::vector<FileStamp>& stamps);

/// While it lives, adds to `stamps` the files that readers on this thread reach through others, as by a link. A log
/// within another passes on all that it has.
class ReadLog {
public:
    explicit ReadLog(std::vector<FileStamp>& stamps);
    ~ReadLog();
    ReadLog(const ReadLog&) = delete;
    ReadLog& operator=(const ReadLog&) = delete;

    static void note(const std::string& path);
    /// For data that were read earlier, when their files were so.
    static void note(const std::vector<FileStamp>& stamps);

private:
    std::vector<FileStamp>& stamps_;
    std::unordered_set<std::string> paths_;
    ReadLog* outer_;
};

}  // namespace ipmscope
