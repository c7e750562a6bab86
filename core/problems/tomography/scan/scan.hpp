#pragma once

#include "core/problems/tomography/scan/scan_options.hpp"

namespace ipmscope {

/// Turns an imported scan into log data with their geometry, and adds to `options` what the files said and what was
/// worked out, such as the axis. What it decides gets a notice, and what looks wrong a doubt.
/// A slice of a volume, whose geometry has been examined already, is judged by that volume's contrast.
TomographyData prepareScan(ScanOptions& options, const Dataset& scan,
                           std::optional<double> contrastOfVolume = std::nullopt);

/// The same for such a slice, with its options as text.
TomographyData prepareSlice(Options& inForce, const Dataset& scan, double contrast);

}  // namespace ipmscope
