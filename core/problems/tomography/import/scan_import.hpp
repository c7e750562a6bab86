#pragma once

#include "core/io/dataset.hpp"
#include "core/support/options.hpp"

namespace ipmscope {

/// Reads the files of a measured scan, as they are stored.
///
/// The arrays are "sinogram1" and perhaps "sinogram2", each perhaps with a "white" and a "dark" of its number, and
/// "angles". What a file says of its geometry is kept under the name of the option that it stands in for, and
/// what was decided in reading under "notices". A reading that is missing is +∞.
Dataset importScan(const Options& options);

class ScanFiles;

/// The same from files that may be open already, for other options that differ only in the slice.
Dataset importSlice(ScanFiles& files, const Options& options);

/// Whether this is a Helsinki MAT, Data Exchange or NeXus file, which need no further options.
bool carriesScanGeometry(const std::string& path);

}  // namespace ipmscope
