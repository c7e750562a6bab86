#pragma once

namespace ipmscope::hdf5 {

/// Lets the library unpack LZF, Zstandard and bitshuffle, unless HDF5_PLUGIN_PATH has a plugin for them. Other
/// filters come from there or from the system's plugins. Debian's plugin for LZF ends any program that is not
/// linked to liblzf, and the one for bitshuffle depends on MPI and Python.
void registerFilters();

}  // namespace ipmscope::hdf5
