#pragma once

#include <memory>
#include <string>
#include <vector>

struct zip;

namespace ipmscope {

/// A zip archive to read. Every failure is an InputError.
class ZipArchive {
public:
    explicit ZipArchive(const std::string& path);

    std::vector<std::string> names() const;
    bool has(const std::string& name) const;
    /// All that is read from one archive counts towards the limit of a file.
    std::string read(const std::string& name);

private:
    std::unique_ptr<zip, void (*)(zip*)> archive_;
    double unpackedBytes_ = 0;
};

}  // namespace ipmscope
