#include "core/problems/tomography/scan/parallel_views.hpp"

#include "core/problems/tomography/scan/sinogram_reader.hpp"

namespace ipmscope {
namespace {

/// Where a scan has the line at some distance from the axis.
struct RayPlace {
    /// Negative if the detector does not reach that far.
    double bin = -1;
    /// The angle of the view, less that of a parallel view with this line.
    double lead = 0;
};

RayPlace placeOf(double distance, Geometry geometry) {
    geometry.angles = {0};
    const auto distanceOf = [](const Ray& ray) { return ray.x * ray.dy - ray.y * ray.dx; };
    const auto leadOf = [](const Ray& ray) { return std::atan2(ray.dx, ray.dy); };
    for (std::size_t bin = 0; bin + 1 < geometry.bins; ++bin) {
        const Ray left = geometry.ray(bin);
        const Ray right = geometry.ray(bin + 1);
        const double share = (distance - distanceOf(left)) / (distanceOf(right) - distanceOf(left));
        if (share >= 0 && share < 1)
            return {static_cast<double>(bin) + share, std::lerp(leadOf(left), leadOf(right), share)};
    }
    return {};
}

}  // namespace

ParallelViews::ParallelViews(ConstSpan sinogram, const Geometry& measured, const Grid& grid)
    : geometry{{}, grid.level, grid.pixelSize} {
    using std::numbers::pi;
    const double binsInPixel = grid.pixelSize * measured.magnification() / measured.binSize;
    const auto binning = std::clamp<std::size_t>(static_cast<std::size_t>(binsInPixel), 1, measured.bins / 2);
    const Geometry coarse = measured.binned(binning);
    Vector means(coarse.rays());
    Vector squares(coarse.rays());
    for (std::size_t ray = 0; ray < means.size(); ++ray) {
        for (const double value :
             sinogram.subspan(ray / coarse.bins * measured.bins + ray % coarse.bins * binning, binning)) {
            means[ray] += value / static_cast<double>(binning);
            squares[ray] += value * std::max(value, 0.0) / static_cast<double>(binning);
        }
    }
    const SinogramReader ofMeans(means, coarse);
    const SinogramReader ofSquares(squares, coarse);
    std::vector<RayPlace> places;
    for (std::size_t bin = 0; bin < grid.level; ++bin) places.push_back(placeOf(grid.coordinate(bin), coarse));

    constexpr double mostViews = 240;
    const auto count = static_cast<std::size_t>(std::clamp(std::round(pi / ofMeans.step()), 1.0, mostViews));
    const double reach = ofMeans.step() / 2;
    for (std::size_t k = 0; k < count; ++k) {
        const double angle =
            std::ranges::min(measured.angles) + pi * static_cast<double>(k) / static_cast<double>(count);
        const std::size_t first = linear.size();
        linear.resize(first + grid.level);
        square.resize(first + grid.level);
        bool isWhole = true;
        for (std::size_t bin = 0; bin < grid.level && isWhole; ++bin) {
            const auto take = [&](const RayPlace& place, double view) {
                const std::optional<double> mean = ofMeans.at(view + place.lead, place.bin, reach);
                linear[first + bin] = mean.value_or(0);
                square[first + bin] = ofSquares.at(view + place.lead, place.bin, reach).value_or(0);
                return mean.has_value();
            };
            // Beyond the detector's end there is only air.
            const RayPlace& opposite = places[grid.level - 1 - bin];
            isWhole = take(places[bin], angle) || take(opposite, angle + pi) || places[bin].bin < 0;
        }
        if (isWhole) {
            geometry.angles.push_back(angle);
        } else {
            linear.resize(first);
            square.resize(first);
        }
    }
    constexpr double nearlyAll = 0.97;
    coverHalfTurn = static_cast<double>(geometry.angles.size()) >= nearlyAll * static_cast<double>(count);
}

}  // namespace ipmscope
