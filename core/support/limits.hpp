#pragma once

#include <string>

namespace ipmscope {

/// The most bytes read from one file, or unpacked from it. Of an HDF5, TIFF, NPY or MRC stack, only the slice
/// counts.
constexpr double mostFileBytes = 2.0 * 1024 * 1024 * 1024;

/// Throws an InputError that names the limit if `bytes` is past it.
void requireWithinFileLimit(double bytes, const std::string& what);

/// Throws an InputError if this process cannot get `bytes` more memory, before anything tries.
void requireMemory(double bytes, const std::string& what, const std::string& option = {});

}  // namespace ipmscope
