#include "core/io/zip/archive.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <cerrno>

#include "core/io/file.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

ZipArchive::ZipArchive(const std::string& path) : archive_(nullptr, zip_discard) {
    errno = 0;
    archive_.reset(zip_open(path.c_str(), ZIP_RDONLY, nullptr));
    if (!archive_) throwIfSystemFailed();
    if (!archive_) throw InputError("this NPZ file, workbook or other zip archive is cut short or damaged");
}

std::vector<std::string> ZipArchive::names() const {
    std::vector<std::string> names;
    for (zip_int64_t i = 0; i < zip_get_num_entries(archive_.get(), 0); ++i) {
        if (const char* name = zip_get_name(archive_.get(), static_cast<zip_uint64_t>(i), 0))
            names.emplace_back(name);
    }
    return names;
}

bool ZipArchive::has(const std::string& name) const {
    return zip_name_locate(archive_.get(), name.c_str(), 0) >= 0;
}

std::string ZipArchive::read(const std::string& name) {
    errno = 0;
    const auto failure = [&](std::string_view cause) {
        throwIfSystemFailed();
        return InputError(fmt::format("its part {} cannot be unpacked: {}", inQuotes(name), cause));
    };
    zip_stat_t facts;
    if (zip_stat(archive_.get(), name.c_str(), 0, &facts) != 0) throw failure("it is missing");
    unpackedBytes_ += static_cast<double>(facts.size);
    requireWithinFileLimit(unpackedBytes_, "the unpacked archive");
    requireMemory(3 * static_cast<double>(facts.size), "unpacking the archive");

    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> part(zip_fopen(archive_.get(), name.c_str(), 0),
                                                                 zip_fclose);
    if (!part) throw failure(zip_strerror(archive_.get()));
    // The checksum is tested only by a read past the end.
    std::string bytes(facts.size, '\0');
    char beyond = 0;
    if (zip_fread(part.get(), bytes.data(), bytes.size()) != std::ssize(bytes) ||
        zip_fread(part.get(), &beyond, 1) != 0)
        throw failure("it is damaged");
    return bytes;
}

}  // namespace ipmscope
