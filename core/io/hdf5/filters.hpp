#pragma once

namespace ipmscope::hdf5 {

/// Lets the library unpack LZF and bitshuffle. Other filters come from plugins, but Debian's plugin for LZF ends
/// any program that is not linked to liblzf, and the one for bitshuffle depends on MPI and Python.
void registerFilters();

}  // namespace ipmscope::hdf5
