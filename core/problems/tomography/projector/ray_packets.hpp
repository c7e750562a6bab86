#pragma once

#include <array>
#include <cstdint>

#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// Positions along a line of pixels are fixed-point numbers, so stepping is exact and indexing is a shift.
constexpr unsigned fractionBits = 48;
constexpr std::int64_t fractionMask = (std::int64_t{1} << fractionBits) - 1;
constexpr double fractionUnit = 1 / static_cast<double>(std::int64_t{1} << fractionBits);

/// Where a ray crosses the lines of an image. Position 0 is the blank pixel before each line.
struct Track {
    std::int64_t start;  ///< at line 0
    std::int64_t step;
    std::int32_t firstLine;
    std::int32_t endLine;
};

/// Reflections of an image, as bits.
constexpr unsigned flipAlongLines = 1;
constexpr unsigned flipAcrossLines = 2;

/// Of a group of reflections, the one that turns the far half of the lines into the near half; 0 if there is none.
/// It swaps the two halves of the group.
inline unsigned foldOf(const std::vector<unsigned>& flips) {
    const unsigned middle = flips[flips.size() / 2];
    return (middle & flipAcrossLines) != 0 ? middle : 0;
}

/// The rays that are sampled once in each row of the image, or once in each column.
///
/// Rays that are mirror images of one another follow one track through reflected copies of the image. They form a
/// packet, which shares each index and weight and fills the lanes of a vector. This is found ray by ray, so it
/// serves any geometry, and a ray without a partner only leaves a lane empty.
struct RayPackets {
    static constexpr std::uint32_t noRay = UINT32_MAX;

    struct Members {
        std::array<std::uint32_t, 4> rays{noRay, noRay, noRay, noRay};  ///< one for each of `flips`
        double length = 0;                                              ///< of the ray within one line
    };

    bool linesAreColumns = false;
    std::vector<unsigned> flips;
    std::vector<Track> tracks;
    std::vector<Members> members;
};

/// For rows and for columns. Each uses the reflections that make it cheapest for this many channels.
std::array<RayPackets, 2> packRays(const Geometry& geometry, const Grid& grid, std::size_t channels);

}  // namespace ipmscope
