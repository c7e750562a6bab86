#pragma once

#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// A coarse copy of any scan as a parallel beam would have seen it, in up to half a turn and about a centred axis.
/// Such views all have the same total, and need no weights in a back-projection.
struct ParallelViews {
    /// With a bin for each column of the grid.
    ParallelViews(ConstSpan sinogram, const Geometry& measured, const Grid& grid);

    /// Only the views of which every ray was measured.
    Geometry geometry;
    /// The log data, and the squares of the positive ones, which were taken before any averaging.
    Vector linear;
    Vector square;
    bool coverHalfTurn = false;
};

}  // namespace ipmscope
