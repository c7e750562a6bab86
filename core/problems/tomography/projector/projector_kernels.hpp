#pragma once

#include "core/problems/tomography/projector/ray_packets.hpp"

namespace ipmscope {

/// Whether a band holds, in place of each pixel, the straight line from it to the next: first its value at the
/// band's origin, then its slope. A sample then needs no weight but its position. That costs three digits, which a
/// float cannot spare, and twice the cache, which eight lanes cannot.
template <class Real>
constexpr bool holdsSlopes(std::size_t lanes) {
    return std::is_same_v<Real, double> && lanes <= 4;
}

/// The numbers for each pixel.
template <class Real>
constexpr std::size_t strideOf(std::size_t lanes) {
    return holdsSlopes<Real>(lanes) ? 2 * lanes : lanes;
}

/// A few lines of an image, small enough to stay in the cache, with the lanes of each pixel side by side and a
/// blank pixel at either end of a line.
template <class Real>
struct Band {
    Real* pixels;
    std::size_t lanes;       ///< 1, 2, 4 or 8
    std::size_t lineLength;  ///< in numbers
    std::int32_t firstLine;
    std::int32_t endLine;
    std::int32_t level;
    /// Unless this is 0, the band also stands for its image under this flip, whose lanes it holds with their halves
    /// swapped.
    unsigned fold;

    std::size_t lines() const { return static_cast<std::size_t>(endLine - firstLine); }
    std::int32_t origin() const { return level / 2 + 1; }
};

/// Adds each track's samples within the band to its lanes of `sums`. It may overwrite the pixels.
void projectBand(std::span<const Track> tracks, const Band<double>& band, double* sums);
void projectBand(std::span<const Track> tracks, const Band<float>& band, float* sums);

/// The exact adjoint: spreads each track's lanes of `values` along it, into a band of zeros.
void backprojectBand(std::span<const Track> tracks, const Band<double>& band, const double* values);
void backprojectBand(std::span<const Track> tracks, const Band<float>& band, const float* values);

}  // namespace ipmscope
