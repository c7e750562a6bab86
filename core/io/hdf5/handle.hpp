#pragma once

#include <hdf5.h>

#include <string>
#include <vector>

#include "core/io/file.hpp"
#include "core/support/text.hpp"

namespace ipmscope::hdf5 {

template <class Code>
Code checked(Code code, const std::string& name) {
    if (code < 0) throwIfSystemFailed();
    if (code < 0) throw InputError("the HDF5 file is damaged, or lacks " + inQuotes(name));
    return code;
}

class Handle {
public:
    Handle(hid_t id, const std::string& name) : id_(checked(id, name)) {}
    ~Handle() { H5Idec_ref(id_); }
    Handle(const Handle&) = delete;
    Handle& operator=(const Handle&) = delete;

    hid_t operator*() const { return id_; }

private:
    hid_t id_;
};

inline std::vector<std::size_t> shapeOfSpace(hid_t space, const std::string& name) {
    if (H5Sget_simple_extent_type(space) == H5S_NULL) return {0};
    std::vector<hsize_t> lengths(static_cast<std::size_t>(checked(H5Sget_simple_extent_ndims(space), name)));
    H5Sget_simple_extent_dims(space, lengths.data(), nullptr);
    return {lengths.begin(), lengths.end()};
}

/// For the calls that take a buffer and its size, and return the length of their text.
template <class Get>
std::string textFrom(const Get& get) {
    const auto length = get(nullptr, 0);
    if (length < 0) throwIfSystemFailed();
    if (length < 0) throw InputError("the HDF5 file is damaged: a name in it cannot be read");
    std::string text(static_cast<std::size_t>(length), '\0');
    get(text.data(), text.size() + 1);
    return text;
}

inline std::string fileOf(hid_t object) {
    return textFrom([&](char* text, std::size_t size) { return H5Fget_name(object, text, size); });
}

}  // namespace ipmscope::hdf5
