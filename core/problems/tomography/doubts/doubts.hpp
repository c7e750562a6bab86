#pragma once

#include <set>

#include "core/problems/tomography/scan/log_scan.hpp"
#include "core/problems/tomography/scan/scan_options.hpp"

namespace ipmscope {

/// One energy's log data as they will be fitted, but before any thinning.
struct ScanAsRead {
    ConstSpan sinogram;
    const Geometry& geometry;
    /// Each view's number in the file, and the numbers that the user has dropped.
    const std::vector<std::size_t>& views;
    const std::set<std::size_t>& dropped;
    /// In force.
    const ScanOptions& options;
    const Dataset& files;
    /// All of them, the first of which is `sinogram`.
    std::span<const LogEnergy> energies{};
    /// The file's column of the first bin.
    std::size_t firstColumn = 0;
};

/// Signs that the data are not what the model takes them for. A clean scan has none.
std::vector<Doubt> doubtsAbout(const ScanAsRead& scan);

/// Only those that one slice of a volume may have without the others, which are quick to find. They are judged by
/// the volume's `contrast`, since the slice may hold nothing.
std::vector<Doubt> doubtsAboutSlice(const ScanAsRead& scan, double contrast);

}  // namespace ipmscope
