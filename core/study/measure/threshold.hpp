#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ipmscope {

/// Otsu's threshold (1979): the one that leaves the means of the values below and above it farthest apart, weighted
/// by their numbers. Values that are not finite are left out.
double otsuThreshold(std::span<const float> values);

/// The pixels above a value, or else those at or below it.
struct Mask {
    Mask(std::span<const float> image, std::span<const std::uint32_t> among, double threshold, bool isBelow);

    /// In the order of `among`.
    std::vector<std::uint32_t> pixels;
    /// How many of `among` have a value.
    std::size_t candidates = 0;
};

/// Of two masks among the same pixels, which must be in rising order.
struct MaskAgreement {
    MaskAgreement(const Mask& found, const Mask& truth);

    /// The share of the pixels that both put on the same side.
    double alike = 1;
    /// Dice's coefficient: twice the pixels in both, over the sum of their sizes.
    double dice = 1;
};

}  // namespace ipmscope
