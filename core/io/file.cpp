#include "core/io/file.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <memory>
#include <optional>
#include <random>
#include <utility>

#include "core/io/file_stamp.hpp"
#include "core/io/foreign_formats.hpp"
#include "core/io/mat/versions.hpp"
#include "core/io/mrc.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"
#include "core/system/files.hpp"

namespace ipmscope {
namespace {

namespace fs = std::filesystem;

/// zlib reads plain and gzipped files alike.
class Unpacker {
public:
    explicit Unpacker(const std::string& path) : file_(nullptr, gzclose) {
        if (std::error_code ignored; fs::is_directory(path, ignored))
            throw InputError("this is a folder, not a file");
        ReadLog::note(path);
        file_.reset(gzopen(path.c_str(), "rb"));
        if (!file_) failInSystem("cannot be opened: ", errno);
    }

    /// Appends up to `count` bytes, and returns whether there were any.
    bool append(std::string& bytes, unsigned count) {
        const std::size_t before = bytes.size();
        bytes.resize(before + count);
        const int got = gzread(file_.get(), &bytes[before], count);
        int status = Z_OK;
        gzerror(file_.get(), &status);
        if (status == Z_ERRNO) failInSystem("cannot be read: ", errno);
        if (status == Z_MEM_ERROR) failInSystem("cannot be unpacked: ", ENOMEM);
        // From version 1.3.2 on, zlib tells of a cut only along with the last bytes.
        isCut_ = isCut_ || status != Z_OK;
        if (got < 0 || (isCut_ && got == 0)) throw InputError("the gzip data are cut short or damaged");
        bytes.resize(before + static_cast<std::size_t>(got));
        return got > 0;
    }

private:
    std::unique_ptr<gzFile_s, int (*)(gzFile)> file_;
    bool isCut_ = false;
};

bool hasMatHeader(std::string_view head) {
    using namespace std::string_view_literals;
    if (head.starts_with("MATLAB ") && head.find("MAT-file") != std::string::npos) return true;
    // The text is free; the version and the byte order follow it.
    return head.size() == 128 && (head.ends_with("\0\1IM"sv) || head.ends_with("\1\0MI"sv) ||
                                  head.ends_with("\0\2IM"sv) || head.ends_with("\2\0MI"sv));
}

/// It stands at the start, or after a user block, whose size is a power of two from 512 on.
bool hasHdf5Signature(const std::string& path) {
    std::error_code unknown;
    const std::uintmax_t size = fs::file_size(path, unknown);
    for (std::size_t offset = 0; !unknown && offset < size; offset = std::max<std::size_t>(512, 2 * offset)) {
        if (readPart(path, offset, 8) == "\x89HDF\r\n\x1A\n") return true;
    }
    return false;
}

std::optional<FileFormat> formatByMagic(std::string head) {
    using namespace std::string_view_literals;
    if (head.starts_with("\x89HDF")) return FileFormat::Hdf5;
    if (head.starts_with("\x93NUMPY")) return FileFormat::Npy;
    if (head.starts_with("PK\3\4") || head.starts_with("PK\5\6")) return FileFormat::Zip;
    if (head.starts_with("\xD0\xCF\x11\xE0")) return FileFormat::OfficeDocument;
    for (const std::string_view magic : {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv}) {
        if (head.starts_with(magic)) return FileFormat::Tiff;
    }
    const bool bitmap = head.starts_with("BM") && head.size() > 10 && head.substr(6, 4) == "\0\0\0\0"sv;
    if (head.starts_with("\x89PNG") || bitmap) return FileFormat::Picture;
    std::erase(head, '\0');
    if (lowerCase(head).find("%%matrixmarket") != std::string::npos) return FileFormat::MatrixMarket;
    return std::nullopt;
}

bool couldBeText(std::string_view head) {
    return !head.starts_with("MATLAB") &&
           std::ranges::all_of(head, [](unsigned char byte) { return byte >= ' ' || std::isspace(byte) != 0; });
}

[[noreturn]] void failToWrite(const std::string& path, const std::string& cause) {
    throw InputError(fmt::format("cannot write {}: {}", path, cause));
}

[[noreturn]] void failToWrite(const std::string& path, int cause) {
    failInSystem(fmt::format("cannot write {}: ", path), cause);
}

/// A device or a pipe must be written to, not replaced.
bool isStream(const std::string& path) {
    std::error_code ignored;
    return (os::namesDevice(path) || fs::exists(path, ignored)) && !fs::is_regular_file(path, ignored);
}

/// Returns 0, or the errno of the failure.
int fill(const std::string& path, std::string_view bytes) {
    os::OpenFile file = os::openToWrite(path);
    const bool good =
        file && (bytes.empty() || std::fwrite(bytes.data(), 1, bytes.size(), file.get()) == bytes.size());
    return good && std::fclose(file.release()) == 0 ? 0 : errno;
}

/// The path of a new, empty file that goes with the pointer. `purpose` is the file that an error names.
std::shared_ptr<const std::string> makeTemporaryIn(const fs::path& folder, const std::string& purpose) {
    // Jobs on several machines may share a folder.
    std::random_device random;
    const std::string path = (folder / fmt::format(".ipmscope-{:08x}{:08x}.part", random(), random())).string();
    if (const int cause = os::createNew(path)) failToWrite(purpose, cause);
    const auto remove = [](const std::string* made) {
        std::remove(made->c_str());
        delete made;
    };
    return {new std::string(path), remove};
}

}  // namespace

std::string readBytes(const std::string& path) {
    Unpacker unpacker(path);
    std::string bytes;
    std::error_code unknown;
    const auto size = static_cast<double>(fs::file_size(path, unknown));
    constexpr unsigned block = 1U << 18U;
    if (!unknown) {
        requireWithinFileLimit(size, "the file");
        requireMemory(2 * size, "reading the file");
        bytes.reserve(static_cast<std::size_t>(size) + std::size_t{2} * block);
    }
    while (unpacker.append(bytes, block)) {
        const auto unpacked = static_cast<double>(bytes.size());
        requireWithinFileLimit(unpacked, "the part unpacked so far");
        if (bytes.size() + block > bytes.capacity()) requireMemory(2 * unpacked, "unpacking the file");
    }
    if (bytes.empty()) throw InputError("the file is empty");
    return bytes;
}

FileFormat formatOf(const std::string& path) {
    std::string head;
    // Looking into a pipe would use up its beginning.
    if (std::error_code ignored; fs::is_fifo(path, ignored)) return FileFormat::Text;
    if (!Unpacker(path).append(head, 256)) throw InputError("the file is empty");
    const std::string longHead = std::exchange(head, head.substr(0, 128));
    if (hasMatHeader(head)) return FileFormat::Mat;
    if (hasHdf5Signature(path)) return FileFormat::Hdf5;
    const std::optional<FileFormat> format = formatByMagic(head);
    if (!format || format == FileFormat::OfficeDocument) refuseForeignFormat(path, longHead);
    if (format) return *format;
    const std::string extension = fileExtension(path);
    // Files from before the year 2000, and from some microscopes, have no mark.
    const bool isNamedMrc =
        extension == ".mrc" || extension == ".mrcs" || extension == ".st" || extension == ".ali";
    if (hasMrcMark(longHead) || (isNamedMrc && !couldBeText(head))) return FileFormat::Mrc;
    if (beginsAsMat4(head)) return FileFormat::Mat;

    // A damaged file is best explained by the reader of the format that its name promises.
    // MATLAB's "save -ascii" writes text under any name.
    if (extension == ".mat") return couldBeText(head) ? FileFormat::Text : FileFormat::Mat;
    if (extension == ".h5" || extension == ".hdf5" || extension == ".nxs") return FileFormat::Hdf5;
    if (extension == ".npy") return FileFormat::Npy;
    if (extension == ".npz") return FileFormat::Zip;
    if (extension == ".tif" || extension == ".tiff") return FileFormat::Tiff;
    if (extension == ".png" || extension == ".bmp") return FileFormat::Picture;
    return extension == ".mtx" ? FileFormat::MatrixMarket : FileFormat::Text;
}

std::string readPart(const std::string& path, std::size_t offset, std::size_t count) {
    std::ifstream file(path, std::ios::binary);
    if (!file) failInSystem("cannot be opened: ", errno);
    std::string bytes(count, '\0');
    file.seekg(static_cast<std::streamoff>(offset)).read(bytes.data(), static_cast<std::streamsize>(count));
    if (file.bad()) failInSystem("cannot be read: ", errno);
    bytes.resize(static_cast<std::size_t>(file.gcount()));
    return bytes;
}

void writeFile(const std::string& path, std::string_view bytes) {
    if (isStream(path)) {
        if (const int cause = fill(path, bytes)) failToWrite(path, cause);
        return;
    }
    replaceFile(path, [&](const std::string& temporary) {
        if (const int cause = fill(temporary, bytes)) failInSystem({}, cause);
    });
}

void replaceFile(const std::string& path, const std::function<void(const std::string& temporary)>& write) {
    requireWritable(path);
    if (isStream(path)) failToWrite(path, "it is not a plain file");
    std::error_code unresolved;
    fs::path target = fs::canonical(path, unresolved);
    if (unresolved) target = path;
    const auto temporary = makeTemporaryIn(target.parent_path(), path);
    try {
        write(*temporary);
    } catch (const InputError& error) {
        throw error.within(fmt::format("cannot write {}: ", path));
    }
    if (const int cause = os::putInPlace(*temporary, target.string())) failToWrite(path, cause);
}

void requireRoom(const std::string& path, std::size_t bytes) {
    std::error_code failure;
    if (const fs::space_info space = fs::space(path, failure); !failure && space.capacity > 0 && space.free < bytes)
        throw InputError({Fault::Kind::System},
                         fmt::format("it needs {:.1f} MB, and the disk has {:.1f} MB free",
                                     static_cast<double>(bytes) / 1e6, static_cast<double>(space.free) / 1e6));
    // This meets a limit on the size of files.
    fs::resize_file(path, bytes, failure);
    if (!failure) fs::resize_file(path, 0, failure);
    if (failure) failInSystem({}, failure.default_error_condition().value());
}

void writeOutput(const std::string& path, std::string_view bytes) {
    if (!lowerCase(path).ends_with(".gz")) return writeFile(path, bytes);
    writeFile(path, bytesWrittenBy([&](const std::string& temporary) {
                  gzFile packed = gzopen(temporary.c_str(), "wb");
                  if (packed == nullptr) failToWrite(path, errno);
                  const bool good = gzfwrite(bytes.data(), 1, bytes.size(), packed) == bytes.size();
                  if (gzclose(packed) != Z_OK || !good) failToWrite(path, errno);
              }));
}

void requireWritable(const std::string& path) {
    std::error_code ignored;
    if (path.empty()) throw InputError("cannot write a file without a name");
    if (fs::is_directory(path, ignored)) failToWrite(path, "it is a folder");
    const fs::path folder = fs::path(path).has_parent_path() ? fs::path(path).parent_path() : ".";
    if (const int cause = os::checkWritable(fs::exists(path, ignored) ? path : folder.string()))
        failToWrite(path, cause);
}

std::string bytesWrittenBy(const std::function<void(const std::string& path)>& write) {
    auto path = os::makeFileInMemory();
    if (std::error_code ignored; !path)
        path = makeTemporaryIn(fs::temp_directory_path(ignored), "a temporary file");
    write(*path);
    return readPart(*path, 0, static_cast<std::size_t>(FileStamp(*path).size));
}

void failToEncode(const std::string& format, int cause) {
    failInSystem(fmt::format("the {} file could not be made: ", format), cause);
}

void failInSystem(const std::string& what, int cause) {
    // That a file is absent is no failure of the machine.
    if (cause == ENOENT) throw InputError(what + std::generic_category().message(cause));
    throw InputError({cause == ENOMEM ? Fault::Kind::Memory : Fault::Kind::System},
                     what + std::generic_category().message(cause != 0 ? cause : EIO));
}

void throwIfSystemFailed() {
    if (const int cause = std::exchange(errno, 0); os::isFailureOfMachine(cause))
        failInSystem("the system failed while using it: ", cause);
}

std::string pathIn(const std::string& folder, const std::string& name) {
    return (fs::path(folder) / name).string();
}

std::string fileName(const std::string& path) {
    return fs::path(path).filename().string();
}

std::string fileExtension(const std::string& path) {
    const fs::path name = lowerCase(fileName(path));
    return (name.extension() == ".gz" ? name.stem().extension() : name.extension()).string();
}

void addNotices(const std::string& path, const std::vector<std::string>& decided,
                std::vector<std::string>& notices) {
    for (const std::string& notice : decided) {
        std::string named = fileName(path) + ": " + notice;
        if (std::ranges::count(notices, named) == 0) notices.push_back(std::move(named));
    }
}

std::string asAfterword(const std::vector<std::string>& notices) {
    return notices.empty() ? "" : ". " + join(notices, " ");
}

void failAtLine(std::size_t line, const std::string& cause) {
    throw InputError({.line = line}, fmt::format("line {}: {}", line, cause));
}

}  // namespace ipmscope
