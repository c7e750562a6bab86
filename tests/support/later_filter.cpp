// An HDF5 plugin for a later bitshuffle, whose compression 9 leaves the bytes as they are.
#include <H5PLextern.h>

namespace {

size_t keep(unsigned /*flags*/, size_t /*settingCount*/, const unsigned* /*settings*/, size_t size,
            size_t* /*capacity*/, void** /*buffer*/) {
    return size;
}

const H5Z_class2_t filter{H5Z_CLASS_T_VERS, 32008, 1, 1, "later", nullptr, nullptr, keep};

}  // namespace

H5PL_type_t H5PLget_plugin_type() {
    return H5PL_TYPE_FILTER;
}

const void* H5PLget_plugin_info() {
    return &filter;
}
