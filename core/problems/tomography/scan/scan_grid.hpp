#pragma once

#include "core/problems/tomography/scan/scan_options.hpp"
#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {

/// Gives `data` a grid that holds the object of this log sinogram, with the notices and doubts about it.
void settleGrid(ScanOptions& options, ConstSpan sinogram, const Geometry& geometry, double leastContrast,
                TomographyData& data);

}  // namespace ipmscope
