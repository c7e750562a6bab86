#include "core/study/jobs/origin.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "core/io/file.hpp"
#include "core/io/stacks/volume_file.hpp"
#include "core/problems/tomography/import/frame_folder.hpp"
#include "core/study/jobs/build_identity.hpp"

namespace ipmscope {
namespace {

const Json ofStream = "stream";

/// The frames that were read have versions of their own, so a folder's has to show only that one has been added.
/// Its time will not do, since that also changes when a volume is written into it.
Json versionOfFolder(const std::string& folder, const std::set<std::string>& read) {
    std::set<std::string> unread;
    try {
        for (const std::string& path : FrameFolder::pathsIn(folder)) {
            if (!read.contains(path) && !VolumeReader::recognises(path)) unread.insert(path);
        }
    } catch (const InputError&) {
        // It has no frames yet.
    }
    return {{"unread", unread}};
}

Json versionOfFile(const FileStamp& stamp, bool readsContent) {
    Json version{{"size", stamp.size}, {"written", stamp.writtenAt}};
    if (readsContent) {
        const std::string bytes = readPart(stamp.path, 0, static_cast<std::size_t>(stamp.size));
        if (FileStamp(stamp.path) == stamp) version["checksum"] = checksumOf(std::as_bytes(std::span(bytes)));
    }
    // A copy can be given the time of the file that it replaces, but not this one.
    if (!version.contains("checksum")) version["changed"] = stamp.changedAt;
    return version;
}

}  // namespace

Origin::Origin(const std::vector<FileStamp>& files) : build_(buildIdentity()) {
    // A job may need only a few rows of a large scan.
    constexpr std::int64_t mostBytesRead = 64'000'000;
    std::int64_t bytes = 0;
    std::set<std::string> read;
    for (const FileStamp& stamp : files) {
        bytes += stamp.size;
        read.insert(stamp.path);
    }
    for (const FileStamp& stamp : files) {
        std::error_code ignored;
        Json& version = versions_[stamp.path];
        if (!stamp.isThere) {
            if (std::filesystem::is_other(stamp.path, ignored)) version = ofStream;
        } else {
            version = std::filesystem::is_directory(stamp.path, ignored)
                          ? versionOfFolder(stamp.path, read)
                          : versionOfFile(stamp, bytes <= mostBytesRead);
        }
    }
}

Origin Origin::now() const {
    std::vector<FileStamp> files;
    files.reserve(versions_.size());
    for (const auto& [path, version] : versions_) files.emplace_back(path);
    return Origin(files);
}

bool Origin::isCurrent() const {
    return build_ == buildIdentity() &&
           std::ranges::none_of(versions_, [](const auto& entry) { return entry.second == ofStream; }) &&
           now().versions_ == versions_;
}

bool Origin::differ(const Json& a, const Json& b) {
    if (!a.contains("size") || !b.contains("size")) return a != b;
    const char* telling = a.contains("checksum") && b.contains("checksum") ? "checksum" : "written";
    return a["size"] != b["size"] || a.value(telling, Json()) != b.value(telling, Json());
}

std::uint32_t checksumOf(std::span<const std::byte> bytes, std::uint32_t soFar) {
    if (bytes.empty()) return soFar;
    return static_cast<std::uint32_t>(crc32_z(soFar, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

std::string hashOf(const std::string& text) {
    return fmt::format("{:016x}", std::hash<std::string>()(text));
}

}  // namespace ipmscope
