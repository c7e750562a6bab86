#include "core/problems/tomography/scan/extent.hpp"

#include <Eigen/QR>

#include "core/problems/tomography/scan/robust.hpp"

namespace ipmscope {
namespace {

// Shares of the contrast, chosen on simulated ellipses and the public scans.

/// An end below this level sees air, and so does one whose level rises inward by less than the slope.
constexpr double faintLevel = 0.05;
constexpr double flatSlope = 0.02;
/// The object is truncated if it covers an end in this share of the views.
constexpr double oftenCovered = 0.1;
/// A bin is in the object's shadow above this level.
constexpr double shadowLevel = 0.1;
/// Ends above this level see something, even if they are flat.
constexpr double enclosingLevel = 0.35;
/// In widths of the detector: the least for what has flat ends. Beyond the most, a grid only has coarser pixels.
constexpr double narrowestEnclosure = 2;
constexpr double widestObject = 3;

double distanceOfRay(const Geometry& geometry, std::size_t bin) {
    const double along = geometry.position(bin);
    if (!geometry.fan) return std::abs(along);
    if (geometry.fan->isArc) return geometry.fan->sourceOrigin * std::abs(std::sin(geometry.fan->angleAt(along)));
    return geometry.fan->sourceOrigin * std::abs(along) / std::hypot(along, geometry.fan->sourceDetector);
}

/// The shadow of a uniform disc has p² = k(R² − t²). This fits that to the outer half of the mean view.
double radiusOfFittedDisc(ConstSpan sinogram, const Geometry& geometry, double seenRadius) {
    const Vector mean = meanView(sinogram, geometry.bins);
    Eigen::Matrix2d normalMatrix = Eigen::Matrix2d::Zero();
    Eigen::Vector2d rhs = Eigen::Vector2d::Zero();
    for (std::size_t bin = 0; bin < geometry.bins; ++bin) {
        const double t = distanceOfRay(geometry, bin) / seenRadius;
        if (t < 0.5) continue;
        const Eigen::Vector2d basis(1, -t * t);
        normalMatrix += basis * basis.transpose();
        rhs += basis * mean[bin] * mean[bin];
    }
    // GCC 15 misreads the code for a fixed size.
    const Eigen::VectorXd fit = Eigen::MatrixXd(normalMatrix).colPivHouseholderQr().solve(Eigen::VectorXd(rhs));
    if (!(fit[0] > 0 && fit[1] > 0)) return infinity;
    return seenRadius * std::sqrt(fit[0] / fit[1]);
}

/// The furthest ray that the object shades in more than a stray view.
double radiusOfShadow(ConstSpan sinogram, const Geometry& geometry, const DetectorEnds& ends) {
    constexpr double strayShare = 0.03;
    const double threshold = std::max(shadowLevel * ends.contrast, 4 * ends.noise);
    std::vector<int> shaded(geometry.bins);
    for (std::size_t view = 0; view < geometry.angles.size(); ++view) {
        const double air = ends.airOf(view).value_or(0);
        for (std::size_t bin = 0; bin < geometry.bins; ++bin)
            shaded[bin] += sinogram[view * geometry.bins + bin] - air > threshold ? 1 : 0;
    }
    double radius = 0;
    for (std::size_t bin = 1; bin + 1 < geometry.bins; ++bin) {
        // A bad bin stands alone.
        const int views = std::min({shaded[bin - 1], shaded[bin], shaded[bin + 1]});
        if (views > strayShare * static_cast<double>(geometry.angles.size()))
            radius = std::max({radius, distanceOfRay(geometry, bin - 1), distanceOfRay(geometry, bin + 1)});
    }
    return radius;
}

}  // namespace

DetectorEnds::DetectorEnds(ConstSpan sinogram, std::size_t bins, double leastContrast)
    : views(sinogram.size() / bins), noise(noiseOf(sinogram, bins)) {
    const std::size_t width = std::max<std::size_t>(1, bins / 25);
    if (bins < 4 * width) return;
    Vector heights;
    Vector floors;
    std::vector<std::array<double, 2>> rises(views.size());
    for (std::size_t view = 0; view < views.size(); ++view) {
        const ConstSpan row = sinogram.subspan(view * bins, bins);
        const auto levelAt = [&](std::size_t first) { return medianOf({&row[first], &row[first] + width}); };
        views[view] = {End{levelAt(0)}, End{levelAt(bins - width)}};
        rises[view] = {levelAt(width) - views[view][0].level, levelAt(bins - 2 * width) - views[view][1].level};
        floors.push_back(std::min(views[view][0].level, views[view][1].level));
        heights.push_back(std::ranges::max(row) - floors.back());
    }
    // Of n normal readings, the highest is below √(2 ln n) deviations.
    contrast =
        std::max(leastContrast, medianOf(heights) - noise * std::sqrt(2 * std::log(static_cast<double>(bins))));
    floor = medianOf(floors);
    const double jitter = 3 * noise * std::sqrt(3 / static_cast<double>(width));
    for (std::size_t side = 0; side < 2; ++side) {
        // A rise that is lost in one view's noise still shows over all of them.
        Vector all;
        for (const auto& rise : rises) all.push_back(rise.at(side));
        const double usualRise = medianOf(all);
        const bool usuallyRises =
            std::abs(usualRise) > flatSlope * contrast + jitter / std::sqrt(static_cast<double>(views.size()));
        risesFromBothEnds = usuallyRises && usualRise > 0 && (side == 0 || risesFromBothEnds);
        for (std::size_t view = 0; view < views.size(); ++view) {
            End& end = views[view].at(side);
            const double aboveOther = end.level - views[view].at(1 - side).level;
            const bool slopes = usuallyRises || std::abs(rises[view].at(side)) > flatSlope * contrast + jitter;
            end.isCovered = end.level > faintLevel * contrast + jitter &&
                            (slopes || aboveOther > 2 * shadowLevel * contrast + jitter);
        }
    }
}

double DetectorEnds::coveredShare(std::size_t side) const {
    const auto count = std::ranges::count_if(views, [&](const auto& ends) { return ends.at(side).isCovered; });
    return static_cast<double>(count) / static_cast<double>(views.size());
}

std::optional<double> DetectorEnds::airOf(std::size_t view) const {
    const auto& [first, last] = views[view];
    if (first.isCovered && last.isCovered) return std::nullopt;
    if (first.isCovered || last.isCovered) return (first.isCovered ? last : first).level;
    return (first.level + last.level) / 2;
}

bool DetectorEnds::isEnclosed() const {
    return floor > enclosingLevel * contrast + noise / 2;
}

bool coversFullTurn(const Geometry& geometry) {
    constexpr double nearlyFull = 330 * radiansPerDegree;
    const auto [least, most] = std::ranges::minmax(geometry.angles);
    return most - least > nearlyFull;
}

Extent::Extent(ConstSpan sinogram, const Geometry& geometry) {
    const DetectorEnds ends(sinogram, geometry.bins);
    contrast = ends.contrast;
    const std::array reach{distanceOfRay(geometry, 0), distanceOfRay(geometry, geometry.bins - 1)};
    const std::size_t longer = reach[1] > reach[0] ? 1 : 0;
    const bool fullTurn = coversFullTurn(geometry);
    seenRadius = reach.at(fullTurn ? longer : 1 - longer);
    isTruncated =
        ends.coveredShare(longer) > oftenCovered || (!fullTurn && ends.coveredShare(1 - longer) > oftenCovered);
    // The mean view is that of the mean radius, and an object is seldom round.
    constexpr double beyondMean = 1.1;
    constexpr double margin = 1.04;
    radius = margin * radiusOfShadow(sinogram, geometry, ends);
    if (!isTruncated && !ends.isEnclosed()) return;
    const double halfWidth = (reach[0] + reach[1]) / 2;
    const double fitted = beyondMean * radiusOfFittedDisc(sinogram, geometry, reach.at(longer));
    radius = std::max(radius, std::min(fitted, widestObject * halfWidth));
    isTruncated = true;
    if (ends.isEnclosed() && std::min(ends.coveredShare(0), ends.coveredShare(1)) < 0.5)
        radius = std::max(radius, narrowestEnclosure * halfWidth);
}

}  // namespace ipmscope
