#pragma once

namespace ipmscope::hdf5 {

/// Lets the library unpack LZF, LZ4, Zstandard, Blosc, bzip2 and bitshuffle, unless HDF5_PLUGIN_PATH has a plugin
/// for them. No system has working plugins for all: Debian's for LZF ends any program that is not linked to liblzf.
void registerFilters();

}  // namespace ipmscope::hdf5
