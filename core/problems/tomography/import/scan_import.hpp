#pragma once

#include "core/io/dataset.hpp"
#include "core/support/options.hpp"

namespace ipmscope {

/// Reads the files of a measured scan, as they are stored.
///
/// The arrays are "sinogram1" and perhaps "sinogram2", each perhaps with a "white" and a "dark" of its number, and
/// "angles". What a file says of its geometry is kept under the name of the option that it stands in for, and
/// what was decided in reading under "notices". A reading that is missing is +∞. What the whole frames of a stack
/// show is kept under names that begin with "frames-".
Dataset importScan(const Options& options);

class ScanFiles;

/// The same from files that may be open already, for other options that differ only in the slice, the axes or the
/// tilt.
Dataset importSlice(ScanFiles& files, const Options& given);

/// Whether this is a Helsinki MAT, Data Exchange or NeXus file, or an MRC stack beside its angles, which need no
/// further options.
bool carriesScanGeometry(const std::string& path);

}  // namespace ipmscope
