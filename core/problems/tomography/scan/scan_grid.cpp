#include "core/problems/tomography/scan/scan_grid.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/problems/tomography/scan/extent.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

void doubtLevel(const ScanOptions& options, const Geometry& geometry, TomographyData& data) {
    const double level = options.level;
    const double binAtAxis = geometry.binSize / geometry.magnification();
    // Finer pixels than half a bin fall between the rays, and show a pattern that is not in the object.
    const double binsAcross = data.grid.width() / (binAtAxis * options.binning);
    constexpr int leastLevel = 16;
    if (const int enough = std::max(leastLevel, static_cast<int>(std::min(binsAcross, level)));
        level >= 2 * enough) {
        data.description.doubts.push_back({Doubt::Kind::Level,
                                           fmt::format("The image is {} pixels wide, but only {:.0f} bins lie "
                                                       "across it, so its finest patterns are artefacts.",
                                                       level, binsAcross),
                                           {{"level", enough}}});
    }
}

}  // namespace

void settleGrid(ScanOptions& options, ConstSpan sinogram, const Geometry& geometry, double leastContrast,
                TomographyData& data) {
    const double detectorWidth = static_cast<double>(geometry.bins) * geometry.binSize / geometry.magnification();
    const double level = options.level;
    const Extent extent(sinogram, geometry);
    // The grid's corners must stay clear of a fan's source.
    constexpr double mostOfSourceDistance = 1.35;
    double width = 2 * extent.radius;
    if (geometry.fan) width = std::min(width, mostOfSourceDistance * geometry.fan->sourceOrigin);
    if (!options.pixelSize) {
        // The object's radius has a margin, which is no reason to grow.
        constexpr double leastGrowth = 1.06;
        const bool grows = width > leastGrowth * detectorWidth;
        options.pixelSize = (grows ? width : detectorWidth) / level;
        if (grows) {
            data.description.notices.push_back(
                {Notice::Kind::Width,
                 fmt::format("The object {}, so the image is {:.2f} times as wide as the detector; "
                             "--pixel-size sets that.",
                             extent.isTruncated ? "is wider than the detector" : "reaches far from the axis",
                             width / detectorWidth),
                 {{"pixel-size", *options.pixelSize}}});
        }
    }
    data.grid = {static_cast<std::size_t>(level), *options.pixelSize};
    if (extent.isTruncated || data.grid.width() > 1.05 * detectorWidth) data.seenRadius = extent.seenRadius;
    // The corners hold a little more than the sides.
    constexpr double mostOverhang = 1.25;
    if (width > mostOverhang * data.grid.width() && extent.contrast > leastContrast / 10) {
        const double fitting = *parseNumber(fmt::format("{:.3g}", width / level));
        data.description.doubts.push_back({Doubt::Kind::PixelSize,
                                           fmt::format("The object is about {:.1f} times as wide as the image, so "
                                                       "the parts outside cause artefacts inside.",
                                                       width / data.grid.width()),
                                           {{"pixel-size", fitting}}});
    }
    doubtLevel(options, geometry, data);
}

}  // namespace ipmscope
