#pragma once

#include "core/problems/tomography/projector/ray_packets.hpp"

namespace ipmscope {

/// A few lines of an image, small enough to stay in the cache, with the lanes of each pixel side by side and a
/// blank pixel at either end of a line.
struct Band {
    double* pixels;
    std::size_t lanes;       ///< 1, 2, 4 or 8
    std::size_t lineLength;  ///< in numbers
    std::int32_t firstLine;
    std::int32_t endLine;
    std::int32_t level;
    /// Unless this is 0, the band also stands for its image under this flip, whose lanes it holds with their halves
    /// swapped.
    unsigned fold;
};

/// Adds each track's samples within the band to its lanes of `sums`.
void projectBand(std::span<const Track> tracks, const Band& band, double* sums);

/// The exact adjoint: spreads each track's lanes of `values` along it.
void backprojectBand(std::span<const Track> tracks, const Band& band, const double* values);

}  // namespace ipmscope
