#include "core/io/hdf5/links.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <filesystem>
#include <memory>

#include "core/io/file_stamp.hpp"
#include "core/io/hdf5/handle.hpp"
#include "core/io/hdf5/storage.hpp"

namespace ipmscope::hdf5 {
namespace {

using Kind = Hdf5Entry::Kind;
using Link = std::pair<std::string, H5L_info_t>;

/// Links can give a group exponentially many names; the shortest ones are kept.
constexpr int mostNamesOfGroup = 16;

std::vector<Link> linksIn(hid_t group, const std::string& name) {
    std::vector<Link> links;
    const auto collect = [](hid_t, const char* child, const H5L_info_t* link, void* into) {
        static_cast<std::vector<Link>*>(into)->emplace_back(child, *link);
        return 0;
    };
    checked(H5Literate(group, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &links), name);
    return links;
}

std::string destinationOf(hid_t group, const Link& link) {
    const auto& [name, info] = link;
    std::string value(info.u.val_size, '\0');
    checked(H5Lget_val(group, name.c_str(), value.data(), value.size(), H5P_DEFAULT), name);
    if (info.type != H5L_TYPE_EXTERNAL) return value.substr(0, value.find('\0'));
    const char* file = nullptr;
    const char* object = nullptr;
    checked(H5Lunpack_elink_val(value.data(), value.size(), nullptr, &file, &object), name);
    return fmt::format("{} in the file {}", object, file);
}

Kind kindOfType(hid_t type) {
    const H5T_class_t kind = H5Tget_class(type);
    // h5py stores booleans as an enumeration, and complex numbers, as MATLAB does, as pairs.
    if (kind == H5T_INTEGER || kind == H5T_FLOAT || kind == H5T_ENUM) return Kind::Numbers;
    const bool complex = kind == H5T_COMPOUND && H5Tget_nmembers(type) == 2 &&
                         (H5Tget_member_index(type, "i") >= 0 || H5Tget_member_index(type, "imag") >= 0);
    return complex ? Kind::Complex : Kind::Other;
}

/// Its type, and what tells it from the other objects of its file.
std::pair<H5O_type_t, std::string> identityOf(hid_t object, const std::string& name) {
#if H5_VERSION_GE(1, 12, 0)
    H5O_info2_t info{};
    checked(H5Oget_info3(object, &info, H5O_INFO_BASIC), name);
    char* token = nullptr;
    checked(H5Otoken_to_str(object, &info.token, &token), name);
    const std::unique_ptr<char, herr_t (*)(void*)> owner(token, H5free_memory);
    return {info.type, token};
#else
    H5O_info_t info{};
    checked(H5Oget_info2(object, &info, H5O_INFO_BASIC), name);
    return {info.type, std::to_string(info.addr)};
#endif
}

Hdf5Entry entryOf(hid_t object, const std::string& name) {
    const auto [type, place] = identityOf(object, name);
    ReadLog::note(fileOf(object));
    // The library's own number for a linked file changes whenever that is opened again.
    std::error_code ignored;
    const std::string target =
        fmt::format("{}@{}", std::filesystem::canonical(fileOf(object), ignored).string(), place);
    if (type != H5O_TYPE_DATASET) return {type == H5O_TYPE_GROUP ? Kind::Group : Kind::Other, {}, target};
    return {kindOfType(*Handle(H5Dget_type(object), name)), shapeOfSpace(*Handle(H5Dget_space(object), name), name),
            target};
}

/// A link may lead through files that hold only another link, and to one that is missing or cut short.
herr_t noteFileOfLink(const char* holder, const char* /*group*/, const char* file, const char* /*object*/,
                      unsigned* /*flags*/, hid_t /*access*/, void* /*data*/) {
    ReadLog::note(holder);
    findLinkedFile(holder, file, "HDF5_EXT_PREFIX");
    return 0;
}

Hdf5Entry entryBehind(hid_t group, const Link& link) {
    const Handle access(H5Pcreate(H5P_LINK_ACCESS), link.first);
    H5Pset_elink_cb(*access, noteFileOfLink, nullptr);
    const hid_t object = H5Oopen(group, link.first.c_str(), *access);
    if (object < 0) throwIfSystemFailed();
    if (object < 0 && link.second.type != H5L_TYPE_HARD) return {Kind::BrokenLink, {}, destinationOf(group, link)};
    return entryOf(*Handle(object, link.first), link.first);
}

}  // namespace

std::map<std::string, Hdf5Entry> followLinks(hid_t file) {
    struct Visit {
        std::string prefix;
        std::vector<std::string> groupsOnPath;
    };
    std::map<std::string, Hdf5Entry> entries;
    std::map<std::string, int> visits;
    std::deque<Visit> waiting{{"", {entryOf(*Handle(H5Oopen(file, "/", H5P_DEFAULT), "/"), "/").target}}};
    for (; !waiting.empty(); waiting.pop_front()) {
        const Visit& visit = waiting.front();
        const std::string path = "/" + visit.prefix;
        const hid_t opened = H5Gopen2(file, path.c_str(), H5P_DEFAULT);
        if (opened < 0) throwIfSystemFailed();
        // The library follows only so many links in one name.
        if (opened < 0 && !visit.prefix.empty()) continue;
        const Handle group(opened, path);
        for (const Link& link : linksIn(*group, path)) {
            const std::string name = visit.prefix + link.first;
            const Hdf5Entry& entry = entries[name] = entryBehind(*group, link);
            if (entry.kind != Kind::Group || std::ranges::count(visit.groupsOnPath, entry.target) > 0 ||
                ++visits[entry.target] > mostNamesOfGroup) {
                continue;
            }
            waiting.push_back({name + "/", visit.groupsOnPath});
            waiting.back().groupsOnPath.push_back(entry.target);
        }
    }
    return entries;
}

}  // namespace ipmscope::hdf5
