#pragma once

#include <cstdint>
#include <string>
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

/// While it lives, adds to `stamps` the files that readers on this thread reach through others, as by a link.
class ReadLog {
public:
    explicit ReadLog(std::vector<FileStamp>& stamps);
    ~ReadLog();
    ReadLog(const ReadLog&) = delete;
    ReadLog& operator=(const ReadLog&) = delete;

    static void note(const std::string& path);

private:
    std::vector<FileStamp>* outer_;
};

}  // namespace ipmscope
