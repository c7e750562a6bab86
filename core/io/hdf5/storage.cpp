#include "core/io/hdf5/storage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <filesystem>
#include <set>
#include <utility>

#include "core/io/file_stamp.hpp"
#include "core/io/hdf5/handle.hpp"
#include "core/system/files.hpp"

namespace ipmscope::hdf5 {
namespace {

namespace fs = std::filesystem;

struct Filter {
    H5Z_filter_t id;
    std::string name;
};

std::vector<Filter> filtersOf(hid_t dataset, const std::string& name) {
    const Handle layout(H5Dget_create_plist(dataset), name);
    std::vector<Filter> filters;
    for (int i = 0; i < H5Pget_nfilters(*layout); ++i) {
        std::array<char, 200> label{};
        std::size_t parameters = 0;
        const H5Z_filter_t id = H5Pget_filter2(*layout, static_cast<unsigned>(i), nullptr, &parameters, nullptr,
                                               label.size() - 1, label.data(), nullptr);
        const std::string_view text = label.data();
        // Some writers add a web address to the name.
        const std::string shortName = inQuotes(text.substr(0, text.find(';')));
        filters.push_back({id, text.empty() ? std::to_string(id) : fmt::format("{} ({})", id, shortName)});
    }
    return filters;
}

void requireFilters(hid_t dataset, const std::string& name) {
    for (const Filter& filter : filtersOf(dataset, name)) {
        if (H5Zfilter_avail(filter.id) > 0) continue;
        throwIfSystemFailed();
        throw InputError(fmt::format(
            "{} is compressed with the HDF5 filter {}, which is not installed; put its plugin's folder in "
            "HDF5_PLUGIN_PATH, or save the data with gzip",
            inQuotes(name), filter.name));
    }
}

/// In a source's name "%%" stands for a per cent sign, and "%b" for the number of the block.
std::string sourceName(const std::string& stored, std::size_t block) {
    std::string name;
    for (std::size_t i = 0; i < stored.size(); ++i)
        name += stored[i] == '%' && stored[++i] == 'b' ? std::to_string(block) : stored.substr(i, 1);
    return name;
}

bool isPattern(const std::string& stored) {
    return sourceName(stored, 0) != sourceName(stored, 1);
}

void noteRawFiles(hid_t dataset, hid_t layout) {
    for (int i = 0; i < H5Pget_external_count(layout); ++i) {
        std::array<char, 4096> name{};
        H5Pget_external(layout, static_cast<unsigned>(i), name.size() - 1, name.data(), nullptr, nullptr);
        const char* prefix = std::getenv("HDF5_EXTFILE_PREFIX");
        const bool isElsewhere = prefix != nullptr && *prefix != '\0' && *prefix != '$';
        const fs::path folder = isElsewhere ? prefix : fs::path(fileOf(dataset)).parent_path();
        ReadLog::note((folder / name.data()).string());
    }
}

void requireSources(hid_t dataset, const std::string& name, int depth);

/// Returns whether it is there. Only the sources of a pattern `mayEnd`.
bool requireSource(hid_t dataset, const std::string& name, const std::string& fileName,
                   const std::string& sourceDataset, bool mayEnd, int depth) {
    const std::string part = fmt::format("{} is a virtual dataset, and its part {} in the file {}", inQuotes(name),
                                         inQuotes(sourceDataset), fileName);
    if (depth > 8) throw InputError(part + " refers back to it in a loop, or is nested too deeply");
    const std::string path = findLinkedFile(fileOf(dataset), fileName, "HDF5_VDS_PREFIX");
    if (path.empty() && mayEnd) return false;
    if (path.empty()) throw InputError(part + " is missing; put that file beside this one");
    errno = 0;
    const hid_t opened = openToRead(path);
    if (opened < 0) {
        if (errno == EACCES) failInSystem(part + " cannot be opened: ", errno);
        throwIfSystemFailed();
        throw InputError(part + " cannot be read: that file is cut short or damaged");
    }
    const Handle file(opened, name);
    const hid_t found = H5Dopen2(*file, sourceDataset.c_str(), H5P_DEFAULT);
    if (found < 0) throwIfSystemFailed();
    if (found < 0 && mayEnd) return false;
    if (found < 0) throw InputError(part + " does not exist: that file has no such dataset");
    const Handle source(found, name);
    requireFilters(*source, name);
    requireSources(*source, name, depth + 1);
    return true;
}

void requireSources(hid_t dataset, const std::string& name, int depth) {
    ReadLog::note(fileOf(dataset));
    const Handle layout(H5Dget_create_plist(dataset), name);
    noteRawFiles(dataset, *layout);
    std::set<std::pair<std::string, std::string>> sources;
    for (std::size_t i = 0, count = mappingsOf(*layout); i < count; ++i) {
        sources.emplace(
            textFrom([&](char* text, std::size_t size) { return H5Pget_virtual_filename(*layout, i, text, size); }),
            textFrom(
                [&](char* text, std::size_t size) { return H5Pget_virtual_dsetname(*layout, i, text, size); }));
    }
    // All are noted, though the first that is missing ends the reading.
    for (const auto& [file, source] : sources)
        findLinkedFile(fileOf(dataset), sourceName(file, 0), "HDF5_VDS_PREFIX");
    for (const auto& [file, source] : sources) {
        // A pattern of names ends at the first that is missing.
        const bool repeats = isPattern(file) || isPattern(source);
        std::size_t block = 0;
        while (requireSource(dataset, name, sourceName(file, block), sourceName(source, block), repeats, depth) &&
               repeats)
            ++block;
    }
}

}  // namespace

std::string findLinkedFile(const fs::path& holder, fs::path name, const char* prefixVariable) {
    if (name == ".") return holder.string();
    std::vector<fs::path> places;
    if (name.is_absolute()) places.push_back(std::exchange(name, name.filename()));
    if (const char* prefixes = std::getenv(prefixVariable)) {
        for (const std::string_view prefix : split(prefixes, os::listSeparator)) places.push_back(prefix / name);
    }
    std::error_code ignored;
    places.insert(places.end(),
                  {holder.parent_path() / name, name, fs::canonical(holder, ignored).parent_path() / name});
    for (const fs::path& place : places) {
        ReadLog::note(place.string());
        if (fs::exists(place, ignored)) return place.string();
    }
    return {};
}

hid_t openToRead(const std::string& path) {
    // Linked files and virtual sources take this from the default list, not from their parent's. A source that
    // another program has locked would be read as the fill value.
    H5Pset_file_locking(H5P_FILE_ACCESS_DEFAULT, false, true);
    return H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
}

hid_t reopenDataset(hid_t file, const std::string& name) {
    const Handle access(H5Pcreate(H5P_DATASET_ACCESS), name);
    // Raw data in files of their own lie beside the HDF5 file, not in our working folder.
    H5Pset_efile_prefix(*access, "${ORIGIN}");
    return checked(H5Dopen2(file, name.c_str(), *access), name);
}

hid_t openDataset(hid_t file, const std::string& name) {
    const Handle dataset(reopenDataset(file, name), name);
    requireSources(*dataset, name, 0);
    H5Iinc_ref(*dataset);
    return *dataset;
}

std::size_t mappingsOf(hid_t layout) {
    std::size_t count = 0;
    if (H5Pget_layout(layout) == H5D_VIRTUAL) H5Pget_virtual_count(layout, &count);
    return count;
}

void readNumbers(hid_t dataset, hid_t memorySpace, hid_t fileSpace, const std::string& name, double* values) {
    if (H5Dread(dataset, H5T_NATIVE_DOUBLE, memorySpace, fileSpace, H5P_DEFAULT, values) >= 0) return;
    throwIfSystemFailed();
    requireFilters(dataset, name);
    std::vector<std::string> plugins;
    for (const Filter& filter : filtersOf(dataset, name)) {
        if (filter.id >= H5Z_FILTER_RESERVED) plugins.push_back(filter.name);
    }
    throw InputError(fmt::format(
        "the HDF5 file is damaged in {}{}", inQuotes(name),
        plugins.empty() ? "" : ", or uses a variant of the filter " + join(plugins, ", ") + " that is not known"));
}

bool hasGaps(hid_t dataset, const std::string& name) {
    const Handle layout(H5Dget_create_plist(dataset), name);
    const Handle space(H5Dget_space(dataset), name);
    const std::vector<std::size_t> shape = shapeOfSpace(*space, name);
    if (H5Pget_layout(*layout) == H5D_VIRTUAL) {
        hssize_t unmapped = H5Sget_simple_extent_npoints(*space);
        for (std::size_t i = 0; i < mappingsOf(*layout); ++i) {
            const hssize_t mapped = H5Sget_select_npoints(*Handle(H5Pget_virtual_vspace(*layout, i), name));
            if (mapped < 0) return false;  // a mapping without an end
            unmapped -= mapped;
        }
        return unmapped > 0;
    }
    if (H5Pget_layout(*layout) != H5D_CHUNKED)
        return H5Pget_external_count(*layout) == 0 && H5Dget_storage_size(dataset) == 0;
    std::vector<hsize_t> chunk(shape.size(), 1);
    H5Pget_chunk(*layout, static_cast<int>(chunk.size()), chunk.data());
    hsize_t needed = 1;
    for (std::size_t axis = 0; axis < shape.size(); ++axis)
        needed *= (shape[axis] + chunk[axis] - 1) / std::max<hsize_t>(1, chunk[axis]);
    hsize_t written = 0;
    return H5Dget_num_chunks(dataset, *space, &written) >= 0 && written < needed;
}

}  // namespace ipmscope::hdf5
