#pragma once

#include "core/io/hdf5/handle.hpp"
#include "core/io/hdf5/hdf5_file.hpp"

namespace ipmscope::test {

/// Writes what `Hdf5File` does not: links, filters, user blocks and other types. The file is whole once this is
/// gone.
class Hdf5Writer {
public:
    using Handle = hdf5::Handle;

    explicit Hdf5Writer(const std::string& path, hsize_t userBlock = 0) : file_(create(path, userBlock), path) {
        H5Pset_create_intermediate_group(*links_, 1);
    }

    hid_t id() const { return *file_; }

    static Handle space(const std::vector<std::size_t>& shape) {
        const std::vector<hsize_t> lengths(shape.begin(), shape.end());
        return {H5Screate_simple(static_cast<int>(lengths.size()), lengths.data(), nullptr), "space"};
    }

    static Handle layout() { return {H5Pcreate(H5P_DATASET_CREATE), "layout"}; }

    Handle declare(const std::string& name, const std::vector<std::size_t>& shape, hid_t layout,
                   hid_t type = H5T_NATIVE_DOUBLE) const {
        return {H5Dcreate2(id(), name.c_str(), type, *space(shape), *links_, layout, H5P_DEFAULT), name};
    }

    void write(const std::string& name, const Array& array, hid_t layout = H5P_DEFAULT) const {
        hdf5::checked(H5Dwrite(*declare(name, array.shape, layout), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL,
                               H5P_DEFAULT, array.values.data()),
                      name);
    }

    void declareComplex(const std::string& name, const std::vector<std::size_t>& shape) const {
        const Handle pair(H5Tcreate(H5T_COMPOUND, 16), name);
        H5Tinsert(*pair, "real", 0, H5T_NATIVE_DOUBLE);
        H5Tinsert(*pair, "imag", 8, H5T_NATIVE_DOUBLE);
        declare(name, shape, H5P_DEFAULT, *pair);
    }

    void link(const std::string& name, const std::string& target, const std::string& file = {}) const {
        hdf5::checked(file.empty() ? H5Lcreate_soft(target.c_str(), id(), name.c_str(), *links_, H5P_DEFAULT)
                                   : H5Lcreate_external(file.c_str(), target.c_str(), id(), name.c_str(), *links_,
                                                        H5P_DEFAULT),
                      name);
    }

    void label(const std::string& object, const std::string& name, const std::string& text) const {
        const Handle type(H5Tcopy(H5T_C_S1), name);
        H5Tset_size(*type, text.size() + 1);
        const Handle attribute(H5Acreate_by_name(id(), object.c_str(), name.c_str(), *type, *space({}), H5P_DEFAULT,
                                                 H5P_DEFAULT, H5P_DEFAULT),
                               name);
        H5Awrite(*attribute, *type, text.c_str());
    }

    void label(const std::string& object, const std::string& name, const std::vector<double>& values) const {
        const Handle attribute(H5Acreate_by_name(id(), object.c_str(), name.c_str(), H5T_NATIVE_DOUBLE,
                                                 *space({values.size()}), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT),
                               name);
        H5Awrite(*attribute, H5T_NATIVE_DOUBLE, values.data());
    }

    /// A virtual dataset in which the kth source, a dataset "a", is the kth plane along `axis`.
    void join(const std::string& name, const std::vector<std::size_t>& shape, std::size_t axis,
              const std::vector<std::string>& sources) const {
        const Handle creation = layout();
        std::vector<std::size_t> plane = shape;
        plane[axis] = 1;
        const std::vector<hsize_t> lengths(plane.begin(), plane.end());
        std::vector<hsize_t> start(shape.size());
        for (const std::string& source : sources) {
            const Handle part = space(shape);
            H5Sselect_hyperslab(*part, H5S_SELECT_SET, start.data(), nullptr, lengths.data(), nullptr);
            H5Pset_virtual(*creation, *part, source.c_str(), "a", *space(plane));
            ++start[axis];
        }
        declare(name, shape, *creation);
    }

private:
    static hid_t create(const std::string& path, hsize_t userBlock) {
        const Handle creation(H5Pcreate(H5P_FILE_CREATE), path);
        H5Pset_userblock(*creation, userBlock);
        return H5Fcreate(path.c_str(), H5F_ACC_TRUNC, *creation, H5P_DEFAULT);
    }

    std::unique_lock<std::recursive_mutex> lock_ = lockHdf5();
    Handle file_;
    Handle links_{H5Pcreate(H5P_LINK_CREATE), "links"};
};

}  // namespace ipmscope::test
