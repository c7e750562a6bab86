#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <string>

/// All that differs between Linux, macOS and Windows. Paths are UTF-8 on Windows, and elsewhere the bytes that the
/// system has. A function that returns a "cause" gives 0 on success, or else an errno.
namespace ipmscope::os {

/// What separates the folders in a variable such as PATH.
extern const char listSeparator;

/// Enough about a file or folder to tell that it has been written to or replaced. Times are in nanoseconds since
/// 1970.
struct FileFacts {
    std::uint64_t inode = 0;
    std::int64_t size = 0;
    std::int64_t writtenAt = 0;
    std::int64_t changedAt = 0;
};

/// Absent for what is missing, and for a pipe or a device.
std::optional<FileFacts> factsOf(const std::string& path);

/// Whether it is such as /dev/stdout or NUL, beside which no other file can be put.
bool namesDevice(const std::string& path);

using OpenFile = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/// Binary, and closed to programs that we start. On failure it is null, and errno says why.
OpenFile openToRead(const std::string& path);
OpenFile openToWrite(const std::string& path);

/// The cause why this file could not be written to, or why no file could be made in this folder.
int checkWritable(const std::string& path);

/// Makes an empty file that must not yet exist, and returns the cause.
int createNew(const std::string& path);

/// Flushes `finished` to the disk, and renames it to `target` in one step. Where a file has permissions of its
/// own, it takes those of the one that it replaces. Returns the cause.
int putInPlace(const std::string& finished, const std::string& target);

/// The path of an empty file that is in memory and goes with the pointer. Null where the system has no such files.
std::shared_ptr<const std::string> makeFileInMemory();

std::size_t mostOpenFiles();

/// Whether this errno tells of the machine or its network, rather than of the file.
bool isFailureOfMachine(int cause);

}  // namespace ipmscope::os
