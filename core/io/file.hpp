#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/support/error.hpp"

namespace ipmscope {

/// A whole file, unpacked if it is gzipped. Errors name the cause but not the file; see `namingFile`.
std::string readBytes(const std::string& path);

/// A zip archive may be NPZ or a workbook; an Office document is one of the binary kind, such as XLS.
enum class FileFormat { Mat, Hdf5, Npy, Zip, OfficeDocument, Tiff, Mrc, Picture, MatrixMarket, Text };

/// Judged by the file's first bytes, not by its name. An instrument's format that we do not read is refused by
/// name.
FileFormat formatOf(const std::string& path);

/// Up to `count` bytes from `offset` on, as they are stored.
std::string readPart(const std::string& path, std::size_t offset, std::size_t count);

/// Replaces the file in one step, so that a full disk or a kill leaves the old one whole. Throws an InputError that
/// names the file and the cause.
void writeFile(const std::string& path, std::string_view bytes);

/// The same for a file that is too large for memory: `write` fills the empty file at the path that it is given.
void replaceFile(const std::string& path, const std::function<void(const std::string& temporary)>& write);

/// Throws an InputError with the cause alone if this empty file could not grow to so many bytes.
void requireRoom(const std::string& path, std::size_t bytes);

/// As `writeFile`, but gzipped if the name ends in .gz.
void writeOutput(const std::string& path, std::string_view bytes);

/// Fails now, as `writeFile` would later, if the file's folder is missing or closed to us.
void requireWritable(const std::string& path);

/// The bytes that `write` puts at the path that it is given, for libraries that only write to paths. The file is in
/// memory if the system allows. A full disk or a limit on its size may cut it short, which `write` has to notice.
std::string bytesWrittenBy(const std::function<void(const std::string& path)>& write);

/// Throws an InputError for a library that failed to write. `cause` is its errno, or 0.
[[noreturn]] void failToEncode(const std::string& format, int cause);

/// Throws an InputError for a failure of the machine: `what`, and then the meaning of `cause`, which is an errno.
[[noreturn]] void failInSystem(const std::string& what, int cause);

/// Libraries fail in one way for a damaged file and for a failure of the machine. If errno tells of the latter,
/// this throws. Clear errno before the call.
void throwIfSystemFailed();

/// A `name` that is a full path stays as it is.
std::string pathIn(const std::string& folder, const std::string& name);
std::string fileName(const std::string& path);
/// In lower case and with its dot, looking past ".gz".
std::string fileExtension(const std::string& path);

/// Calls `read`, and puts the file's name before the message of any InputError.
template <class Read>
auto namingFile(const std::string& path, const Read& read, const std::string& option = {}) {
    try {
        return read();
    } catch (const InputError& error) {
        throw error.within(path + ": ", option);
    }
}

/// Adds what was decided about a file to `notices`, each under the file's name.
void addNotices(const std::string& path, const std::vector<std::string>& decided,
                std::vector<std::string>& notices);

/// Notices as the end of an error that they may explain; empty if there are none.
std::string asAfterword(const std::vector<std::string>& notices);

/// "line 12: cause"
[[noreturn]] void failAtLine(std::size_t line, const std::string& cause);

}  // namespace ipmscope
