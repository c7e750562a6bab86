#include "core/io/hdf5/hdf5_file.hpp"

#include <hdf5.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <utility>

#include "core/io/file.hpp"
#include "core/io/hdf5/boxes.hpp"
#include "core/io/hdf5/filters.hpp"
#include "core/io/hdf5/handle.hpp"
#include "core/io/hdf5/links.hpp"
#include "core/io/hdf5/storage.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

using hdf5::checked;
using hdf5::Handle;
using hdf5::shapeOfSpace;

/// Strings of fixed or variable length, from a dataset or an attribute.
template <class Read>
std::vector<std::string> readStrings(hid_t type, hid_t space, const std::string& name, const Read& read) {
    checked(H5Tget_class(type) == H5T_STRING ? 0 : -1, name);
    const auto count = static_cast<std::size_t>(checked(H5Sget_simple_extent_npoints(space), name));
    const std::size_t width = H5Tget_size(type);
    const double bytes = static_cast<double>(count) * static_cast<double>(width + sizeof(std::string));
    requireWithinFileLimit(bytes, inQuotes(name));
    requireMemory(2 * bytes, inQuotes(name));
    std::vector<std::string> texts;
    if (count == 0) return texts;
    if (H5Tis_variable_str(type) > 0) {
        std::vector<char*> pointers(count);
        checked(read(pointers.data()), name);
        for (char* pointer : pointers) {
            texts.emplace_back(pointer != nullptr ? pointer : "");
            H5free_memory(pointer);
        }
        return texts;
    }
    std::string block(count * width, '\0');
    checked(read(block.data()), name);
    for (std::size_t i = 0; i < count; ++i) {
        const std::string_view padded = std::string_view(block).substr(i * width, width);
        texts.emplace_back(padded.substr(0, padded.find('\0')));
    }
    return texts;
}

hid_t stringType(std::size_t width) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, std::max<std::size_t>(1, width));
    H5Tset_strpad(type, H5T_STR_NULLPAD);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

/// Has the library build its file in `image`, where it is still there after closing. H5Fget_file_image will not do:
/// in version 1.10 it spoils the superblock's checksum.
H5FD_file_image_callbacks_t callbacksKeeping(std::string& image) {
    H5FD_file_image_callbacks_t callbacks{};
    callbacks.image_realloc = [](void*, std::size_t size, H5FD_file_image_op_t, void* kept) -> void* {
        try {
            static_cast<std::string*>(kept)->resize(size);
        } catch (const std::bad_alloc&) {
            errno = ENOMEM;
            return nullptr;
        }
        return static_cast<std::string*>(kept)->data();
    };
    callbacks.image_free = [](void*, H5FD_file_image_op_t, void*) { return 0; };
    callbacks.udata_copy = [](void* kept) { return kept; };
    callbacks.udata_free = [](void*) { return 0; };
    callbacks.udata = &image;
    return callbacks;
}

/// After checking the dataset's sources. It is closed again.
std::vector<std::size_t> shapeOfDataset(hid_t file, const std::string& name) {
    const Handle dataset(hdf5::openDataset(file, name), name);
    return shapeOfSpace(*Handle(H5Dget_space(*dataset), name), name);
}

herr_t collectName(hid_t /*group*/, const char* name, const H5L_info_t* link, void* names) {
    if (link->type == H5L_TYPE_HARD) static_cast<std::vector<std::string>*>(names)->emplace_back(name);
    return 0;
}

}  // namespace

std::unique_lock<std::recursive_mutex> lockHdf5() {
    static std::recursive_mutex mutex;
    std::unique_lock lock(mutex);
    // After a damaged file the library's exit handler can loop and print; our files are closed by then anyway.
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    errno = 0;
    return lock;
}

Hdf5File::Hdf5File() {
    static std::atomic<int> serial = 0;
    const std::string name = "ipmscope-memory-" + std::to_string(serial++);
    const Handle access(H5Pcreate(H5P_FILE_ACCESS), name);
    H5Pset_fapl_core(*access, std::size_t{1} << 20U, false);
    H5FD_file_image_callbacks_t callbacks = callbacksKeeping(image_);
    H5Pset_file_image_callbacks(*access, &callbacks);
    // The 1.8 layout has checksums on its metadata, and every MATLAB since 2011 reads it.
    H5Pset_libver_bounds(*access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    id_ = checked(H5Fcreate(name.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, *access), name);
}

Hdf5File::Hdf5File(const std::string& path) {
    formatOf(path);  // names the cause if the file is missing or empty
    if (H5Fis_hdf5(path.c_str()) <= 0) {
        throwIfSystemFailed();
        throw InputError("this is not an HDF5 file");
    }
    hdf5::registerFilters();
    id_ = hdf5::openToRead(path);
    if (id_ < 0) throwIfSystemFailed();
    if (id_ < 0) throw InputError("the HDF5 file is cut short or damaged");
}

Hdf5File::Hdf5File(const std::string& path, Anew /*tag*/) {
    const Handle access(H5Pcreate(H5P_FILE_ACCESS), path);
    // Nobody else knows of the file yet, and a cluster's disks may have no locks.
    H5Pset_file_locking(*access, false, true);
    id_ = H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, *access);
    if (id_ < 0) failToEncode("HDF5", errno);
}

Hdf5File::~Hdf5File() {
    if (id_ >= 0) H5Fclose(id_);
}

bool Hdf5File::has(const std::string& name) const {
    for (std::size_t slash = name.find('/', 1); slash != std::string::npos; slash = name.find('/', slash + 1)) {
        if (checked(H5Lexists(id_, name.substr(0, slash).c_str(), H5P_DEFAULT), name) == 0) return false;
    }
    return checked(H5Lexists(id_, name.c_str(), H5P_DEFAULT), name) > 0;
}

std::vector<std::string> Hdf5File::children(const std::string& group) const {
    std::vector<std::string> names;
    if (has(group)) {
        checked(H5Literate_by_name(id_, group.c_str(), H5_INDEX_NAME, H5_ITER_INC, nullptr, collectName, &names,
                                   H5P_DEFAULT),
                group);
    }
    return names;
}

std::map<std::string, Hdf5Entry> Hdf5File::entries() const {
    return hdf5::followLinks(id_);
}

void Hdf5File::noteLinkedFiles() const {
    for (const auto& [name, entry] : entries()) {
        try {
            if (entry.kind == Hdf5Entry::Kind::Numbers) shapeOfDataset(id_, name);
        } catch (const InputError&) {
            // One dataset that cannot be read hides no other's files.
        }
    }
}

Array Hdf5File::read(const std::string& name) const {
    Array array = Array::zeros(shapeOfDataset(id_, name));
    const hdf5::Box whole{std::vector<hsize_t>(array.shape.size()), {array.shape.begin(), array.shape.end()}};
    if (!array.values.empty()) hdf5::readBox(id_, name, whole, array.values.data());
    return array;
}

Array Hdf5File::readPlanes(const std::string& name, std::size_t axis, std::size_t first, std::size_t count) const {
    std::vector<std::size_t> shape = shapeOfDataset(id_, name);
    if (axis >= shape.size() || first + count > shape[axis]) {
        throw InputError(inQuotes(name) + " is " + shapeText(shape) + ", and has no slice " + std::to_string(first),
                         "slice");
    }
    shape[axis] = count;
    Array planes = Array::zeros(shape);
    if (planes.values.empty()) return planes;
    hdf5::Box box{std::vector<hsize_t>(shape.size()), {shape.begin(), shape.end()}};
    box.start[axis] = first;
    hdf5::readBox(id_, name, box, planes.values.data());
    return planes;
}

std::vector<std::size_t> Hdf5File::chunkOf(const std::string& name) const {
    const Handle creation(H5Dget_create_plist(*Handle(hdf5::openDataset(id_, name), name)), name);
    if (H5Pget_layout(*creation) != H5D_CHUNKED) return {};
    std::vector<hsize_t> lengths(H5S_MAX_RANK);
    const int rank = checked(H5Pget_chunk(*creation, H5S_MAX_RANK, lengths.data()), name);
    return {lengths.begin(), lengths.begin() + rank};
}

bool Hdf5File::hasGaps(const std::string& name) const {
    return hdf5::hasGaps(*Handle(hdf5::openDataset(id_, name), name), name);
}

std::vector<std::string> Hdf5File::readTexts(const std::string& name) const {
    const Handle dataset(H5Dopen2(id_, name.c_str(), H5P_DEFAULT), name);
    const Handle type(H5Dget_type(*dataset), name);
    return readStrings(*type, *Handle(H5Dget_space(*dataset), name), name,
                       [&](void* into) { return H5Dread(*dataset, *type, H5S_ALL, H5S_ALL, H5P_DEFAULT, into); });
}

std::optional<std::string> Hdf5File::attribute(const std::string& object, const std::string& name) const {
    if (checked(H5Aexists_by_name(id_, object.c_str(), name.c_str(), H5P_DEFAULT), object) == 0)
        return std::nullopt;
    const Handle attribute(H5Aopen_by_name(id_, object.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT), name);
    const Handle type(H5Aget_type(*attribute), name);
    if (H5Tget_class(*type) != H5T_STRING) return std::nullopt;
    return join(readStrings(*type, *Handle(H5Aget_space(*attribute), name), name,
                            [&](void* into) { return H5Aread(*attribute, *type, into); }),
                " ");
}

std::optional<double> Hdf5File::numberAttribute(const std::string& object, const std::string& name) const {
    const std::vector<double> values = numbersAttribute(object, name);
    return values.size() == 1 ? std::optional(values.front()) : std::nullopt;
}

std::vector<double> Hdf5File::numbersAttribute(const std::string& object, const std::string& name) const {
    if (H5Aexists_by_name(id_, object.c_str(), name.c_str(), H5P_DEFAULT) <= 0) return {};
    const Handle attribute(H5Aopen_by_name(id_, object.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT), name);
    std::vector<double> values = Array::zeros(shapeOfSpace(*Handle(H5Aget_space(*attribute), name), name)).values;
    if (values.empty() || H5Aread(*attribute, H5T_NATIVE_DOUBLE, values.data()) < 0) return {};
    return values;
}

void Hdf5File::writeNumbers(const std::string& name, const std::vector<std::size_t>& shape, std::int64_t type,
                            const void* values) {
    const std::vector<hsize_t> lengths(shape.begin(), shape.end());
    const auto rank = static_cast<int>(lengths.size());
    const Handle space(H5Screate_simple(rank, lengths.data(), nullptr), name);
    const Handle links(H5Pcreate(H5P_LINK_CREATE), name);
    H5Pset_create_intermediate_group(*links, 1);
    const Handle layout(H5Pcreate(H5P_DATASET_CREATE), name);
    H5Pset_obj_track_times(*layout, false);
    const hssize_t count = H5Sget_simple_extent_npoints(*space);
    // Either way there is a checksum: small data lie inside the object's header, which has one.
    if (static_cast<std::size_t>(count) * H5Tget_size(type) <= 4096) {
        H5Pset_layout(*layout, H5D_COMPACT);
    } else if (rank > 0) {
        H5Pset_chunk(*layout, rank, lengths.data());
        H5Pset_fletcher32(*layout);
    }
    const Handle dataset(H5Dcreate2(id_, name.c_str(), type, *space, *links, *layout, H5P_DEFAULT), name);
    if (count > 0) checked(H5Dwrite(*dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), name);
}

void Hdf5File::write(const std::string& name, const Array& array) {
    writeNumbers(name, array.shape, H5T_NATIVE_DOUBLE, array.values.data());
}

void Hdf5File::write(const std::string& name, const std::vector<std::size_t>& shape,
                     std::span<const float> values) {
    writeNumbers(name, shape, H5T_NATIVE_FLOAT, values.data());
}

void Hdf5File::writeTexts(const std::string& name, const std::vector<std::string>& texts) {
    std::size_t width = 1;
    for (const std::string& text : texts) width = std::max(width, text.size());
    std::string block;
    for (const std::string& text : texts) block.append(text).append(width - text.size(), '\0');
    writeNumbers(name, {texts.size()}, *Handle(stringType(width), name), block.data());
}

void Hdf5File::setAttribute(const std::string& object, const std::string& name, const std::string& text) {
    const Handle type(stringType(text.size()), name);
    const Handle attribute(
        H5Acreate_by_name(id_, object.c_str(), name.c_str(), *type, *Handle(H5Screate(H5S_SCALAR), name),
                          H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT),
        name);
    checked(H5Awrite(*attribute, *type, text.c_str()), name);
}

void Hdf5File::setAttribute(const std::string& object, const std::string& name, double value) {
    const Handle attribute(
        H5Acreate_by_name(id_, object.c_str(), name.c_str(), H5T_NATIVE_DOUBLE,
                          *Handle(H5Screate(H5S_SCALAR), name), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT),
        name);
    checked(H5Awrite(*attribute, H5T_NATIVE_DOUBLE, &value), name);
}

std::size_t Hdf5File::setAside(const std::string& name, const std::vector<std::size_t>& shape) {
    const std::vector<hsize_t> lengths(shape.begin(), shape.end());
    const Handle space(H5Screate_simple(static_cast<int>(lengths.size()), lengths.data(), nullptr), name);
    const Handle layout(H5Pcreate(H5P_DATASET_CREATE), name);
    H5Pset_obj_track_times(*layout, false);
    H5Pset_alloc_time(*layout, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(*layout, H5D_FILL_TIME_NEVER);
    const Handle dataset(
        H5Dcreate2(id_, name.c_str(), H5T_NATIVE_DOUBLE, *space, H5P_DEFAULT, *layout, H5P_DEFAULT), name);
    const haddr_t offset = H5Dget_offset(*dataset);
    checked(offset == HADDR_UNDEF ? -1 : 0, name);
    return offset;
}

std::string Hdf5File::close() {
    checked(H5Fflush(id_, H5F_SCOPE_GLOBAL), "/");
    const auto size =
        static_cast<std::size_t>(image_.empty() ? 0 : checked(H5Fget_file_image(id_, nullptr, 0), "/"));
    checked(H5Fclose(std::exchange(id_, -1)), "/");
    image_.resize(size);
    return std::move(image_);
}

}  // namespace ipmscope
