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

/// Some views of a scan in wide bins, with the projector of a coarse image of some radius.
class RoughScan {
public:
    RoughScan(double radius, const Geometry& geometry)
        : full_(geometry),
          grid_{roughLevel,
                2 * (geometry.fan ? std::min(radius, geometry.fan->sourceOrigin / 2) : radius) / roughLevel},
          binning_(static_cast<std::size_t>(
              std::clamp(std::round(grid_.pixelSize * geometry.magnification() / geometry.binSize), 1.0,
                         std::ceil(static_cast<double>(geometry.bins) / 4)))),
          projector_(coarseGeometry(), grid_, 1) {}

    std::size_t binning() const { return binning_; }

    /// The means in the wide bins.
    Vector coarsened(ConstSpan sinogram) const {
        const Vector some = someViews(sinogram, full_.bins, mostRoughViews);
        Vector means;
        for (std::size_t first = 0; first < some.size(); first += full_.bins) {
            for (std::size_t bin = 0; bin + binning_ <= full_.bins; bin += binning_)
                means.push_back(meanOf(ConstSpan(some).subspan(first + bin, binning_)));
        }
        return means;
    }

    /// The weights of those means; ones if the rays have none.
    Vector coarseWeights(ConstSpan weights) const {
        Vector variances(full_.rays(), 1);
        for (std::size_t k = 0; k < weights.size(); ++k) variances[k] = weights[k] > 0 ? 1 / weights[k] : infinity;
        Vector coarse = coarsened(variances);
        for (double& value : coarse) value = 1 / value;
        return coarse;
    }

    /// That of the best image without negative pixels, by FISTA, scaled by the row sums of RᵀWR.
    Vector residualOf(ConstSpan w, ConstSpan weights = {}) const {
        const auto backProjected = [&](Vector rays) {
            for (std::size_t k = 0; k < weights.size(); ++k) rays[k] *= weights[k];
            return projector_.adjointTimes(rays);
        };
        const auto residualAt = [&](const Vector& image) {
            Vector residual = projector_.times(image);
            addScaled(-1, w, residual);
            return residual;
        };
        const Vector rowSums = backProjected(projector_.times(Vector(projector_.columns(), 1)));
        Vector x(rowSums.size());
        Vector ahead = x;
        for (int k = 0; k < roughIterations; ++k) {
            const Vector gradient = backProjected(residualAt(ahead));
            for (std::size_t j = 0; j < x.size(); ++j) {
                const double next = rowSums[j] > 0 ? std::max(0.0, ahead[j] - gradient[j] / rowSums[j]) : 0;
                ahead[j] = next + k / (k + 3.0) * (next - x[j]);
                x[j] = next;
            }
        }
        return residualAt(x);
    }

private:
    Geometry coarseGeometry() const {
        Geometry coarse = full_.binned(binning_);
        coarse.angles = someViews(full_.angles, 1, mostRoughViews);
        return coarse;
    }

    const Geometry& full_;
    Grid grid_;
    std::size_t binning_;
    Projector projector_;
};

double misfitWithin(double radius, ConstSpan sinogram, const Geometry& geometry) {
    if (!(radius > 0)) return 0;
    const RoughScan rough(radius, geometry);
    const Vector w = rough.coarsened(sinogram);
    if (norm(w) == 0) return 0;
    const Vector residual = rough.residualOf(w);
    // The estimate is mostly that of the air, and a blurring detector hides some of its noise from it.
    constexpr double allowance = 3;
    const double squaredNoise = allowance * std::pow(noiseOf(sinogram, geometry.bins), 2) *
                                static_cast<double>(w.size()) / static_cast<double>(rough.binning());
    return std::sqrt(std::max(0.0, dot(residual, residual) - squaredNoise)) / norm(w);
}

double misfitAsItIs(ConstSpan w, const Geometry& geometry) {
    const Extent extent(w, geometry);
    const double tight = extent.radius > 0 ? misfitWithin(extent.radius, w, geometry) : infinity;
    // A holder that is too faint to count in the radius needs the whole field.
    return extent.radius < extent.seenRadius ? std::min(tight, misfitWithin(extent.seenRadius, w, geometry))
                                             : (extent.radius > 0 ? tight : 0);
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
    return misfitAsItIs(w, geometry);
}

double misfitAddedByLevelling(ConstSpan sinogram, const Geometry& geometry) {
    Vector levelled(sinogram.begin(), sinogram.end());
    subtractAir(levelled, geometry.bins);
    return misfitAsItIs(levelled, geometry) * norm(levelled) / norm(sinogram) - misfitAsItIs(sinogram, geometry);
}

double posedMisfit(const TomographyData& data, ConstSpan judgedBy) {
    const std::size_t rays = data.geometry.rays();
    const RoughScan rough(data.grid.width() / 2, data.geometry);
    double residuals = 0;
    double squares = 0;
    for (std::size_t first = 0; first < data.w.size(); first += rays) {
        const auto ofEnergy = [&](ConstSpan all) { return all.empty() ? all : all.subspan(first, rays); };
        const Vector w = rough.coarsened(ofEnergy(data.w));
        const Vector residual = rough.residualOf(w, rough.coarseWeights(ofEnergy(data.rayWeights)));
        const Vector weights = rough.coarseWeights(ofEnergy(judgedBy));
        for (std::size_t k = 0; k < w.size(); ++k) {
            residuals += weights[k] * residual[k] * residual[k];
            squares += weights[k] * w[k] * w[k];
        }
    }
    return squares > 0 ? std::sqrt(residuals / squares) : 1;
}

double misfitWithOwnAxis(ConstSpan sinogram, Geometry geometry) {
    geometry.axisOffset = findRotationAxis(sinogram, geometry).offset;
    return roughMisfit(sinogram, geometry);
}

}  // namespace ipmscope
