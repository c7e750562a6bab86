#pragma once

#include "core/io/file_stamp.hpp"
#include "core/study/requests/options_json.hpp"

namespace ipmscope {

/// What a result depends on besides its options: the build that made it, and the version of each file that it read.
class Origin {
public:
    /// Of a result that this build has just made from these files.
    explicit Origin(const std::vector<FileStamp>& files);
    /// Throws Json::exception if it is damaged.
    explicit Origin(const Json& json)
        : build_(json.at("build")), versions_(json.at("files").get<std::map<std::string, Json>>()) {}

    Json json() const { return {{"build", build_}, {"files", versions_}}; }
    const std::string& build() const { return build_; }
    /// By path.
    const std::map<std::string, Json>& versions() const { return versions_; }

    /// The same files, as this build finds them now.
    Origin now() const;
    /// Whether the result can stand for one made now. Any doubt counts against it, such as a file that was only
    /// touched, or a pipe, which cannot be read again.
    bool isCurrent() const;
    /// Whether two versions of a file surely differ. Copies with other times, as on two machines, do not.
    static bool differ(const Json& a, const Json& b);

private:
    std::string build_;
    std::map<std::string, Json> versions_;
};

/// Of any bytes, going on from `soFar`.
std::uint32_t checksumOf(std::span<const std::byte> bytes, std::uint32_t soFar = 0);

/// Sixteen digits that stand for a text in a file's name.
std::string hashOf(const std::string& text);

}  // namespace ipmscope
