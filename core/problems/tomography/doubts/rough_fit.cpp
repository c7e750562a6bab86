#include "core/problems/tomography/doubts/rough_fit.hpp"

#include "core/problems/tomography/projector/projector.hpp"
#include "core/problems/tomography/scan/extent.hpp"
#include "core/problems/tomography/scan/mending.hpp"
#include "core/problems/tomography/scan/robust.hpp"
#include "core/problems/tomography/scan/rotation_axis.hpp"

namespace ipmscope {
namespace {

/// With these, a clean scan is left with a misfit of about 1%.
constexpr std::size_t roughLevel = 40;
constexpr std::size_t mostRoughViews = 90;
constexpr int roughIterations = 60;

/// FISTA, scaled by the row sums of RᵀR.
Vector fitNonNegative(const Projector& R, ConstSpan w) {
    const Vector rowSums = R.adjointTimes(R.times(Vector(R.columns(), 1)));
    Vector x(R.columns());
    Vector ahead = x;
    for (int k = 0; k < roughIterations; ++k) {
        Vector residual = R.times(ahead);
        addScaled(-1, w, residual);
        const Vector gradient = R.adjointTimes(residual);
        for (std::size_t j = 0; j < x.size(); ++j) {
            const double next = rowSums[j] > 0 ? std::max(0.0, ahead[j] - gradient[j] / rowSums[j]) : 0;
            ahead[j] = next + k / (k + 3.0) * (next - x[j]);
            x[j] = next;
        }
    }
    return x;
}

double misfitWithin(double radius, ConstSpan sinogram, const Geometry& geometry) {
    if (geometry.fan) radius = std::min(radius, geometry.fan->sourceOrigin / 2);
    if (!(radius > 0)) return 0;
    const Grid grid{roughLevel, 2 * radius / roughLevel};

    const double binsInPixel = grid.pixelSize * geometry.magnification() / geometry.binSize;
    const auto binning = static_cast<std::size_t>(
        std::clamp(std::round(binsInPixel), 1.0, std::ceil(static_cast<double>(geometry.bins) / 4)));
    Geometry coarse = geometry.binned(binning);
    coarse.angles.resize(std::min(geometry.angles.size(), mostRoughViews));
    Vector w;
    for (std::size_t k = 0; k < coarse.angles.size(); ++k) {
        const std::size_t view = k * geometry.angles.size() / coarse.angles.size();
        coarse.angles[k] = geometry.angles[view];
        for (std::size_t bin = 0; bin < coarse.bins; ++bin)
            w.push_back(meanOf(sinogram.subspan(view * geometry.bins + bin * binning, binning)));
    }
    if (norm(w) == 0) return 0;

    const Projector R(coarse, grid, 1);
    Vector residual = R.times(fitNonNegative(R, w));
    addScaled(-1, w, residual);
    // The estimate is mostly that of the air, and a blurring detector hides some of its noise from it.
    constexpr double allowance = 3;
    const double squaredNoise = allowance * std::pow(noiseOf(sinogram, geometry.bins), 2) *
                                static_cast<double>(w.size()) / static_cast<double>(binning);
    return std::sqrt(std::max(0.0, dot(residual, residual) - squaredNoise)) / norm(w);
}

}  // namespace

double roughMisfit(ConstSpan sinogram, const Geometry& geometry) {
    // Air that is not zero has a doubt of its own, and no other reading of the scan would explain it.
    Vector w(sinogram.begin(), sinogram.end());
    const DetectorEnds ends(w, geometry.bins);
    Vector levels;
    for (std::size_t view = 0; view < ends.views.size(); ++view)
        levels.push_back(std::abs(ends.airOf(view).value_or(0)));
    // Where the ends read only noise, that would be added to their whole view.
    if (!ends.isEnclosed() && medianOf(std::move(levels)) > ends.noise / 2) subtractAir(w, geometry.bins);
    const Extent extent(w, geometry);
    const double tight = extent.radius > 0 ? misfitWithin(extent.radius, w, geometry) : infinity;
    // A holder that is too faint to count in the radius needs the whole field.
    return extent.radius < extent.seenRadius ? std::min(tight, misfitWithin(extent.seenRadius, w, geometry))
                                             : (extent.radius > 0 ? tight : 0);
}

double misfitWithOwnAxis(ConstSpan sinogram, Geometry geometry) {
    geometry.axisOffset = findRotationAxis(sinogram, geometry).offset;
    return roughMisfit(sinogram, geometry);
}

}  // namespace ipmscope
