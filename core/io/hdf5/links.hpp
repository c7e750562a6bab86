#pragma once

#include <hdf5.h>

#include "core/io/hdf5/hdf5_file.hpp"

namespace ipmscope::hdf5 {

/// Every name in a file. H5Lvisit will not do: it stops at soft and external links.
std::map<std::string, Hdf5Entry> followLinks(hid_t file);

}  // namespace ipmscope::hdf5
