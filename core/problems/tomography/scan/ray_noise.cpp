#include "core/problems/tomography/scan/ray_noise.hpp"

#include "core/problems/tomography/scan/robust.hpp"

namespace ipmscope {
namespace {

/// As noiseOf, but only of the readings whose level `counts`.
template <class Counts>
double noiseAmong(ConstSpan sinogram, std::size_t bins, const Counts& counts) {
    Vector bends;
    for (std::size_t first = 0; first < sinogram.size(); first += bins) {
        for (std::size_t k = first + 1; k + 1 < first + bins; ++k) {
            if (counts((sinogram[k - 1] + sinogram[k] + sinogram[k + 1]) / 3))
                bends.push_back(sinogram[k - 1] - 2 * sinogram[k] + sinogram[k + 1]);
        }
    }
    return deviationOf(std::move(bends)) / std::sqrt(6.0);
}

}  // namespace

RayNoise::RayNoise(ConstSpan sinogram, std::size_t bins) {
    const Vector some = someViews(sinogram, bins, 64);
    usual = noiseOf(some, bins);
    const double bright = quantileOf(some, 0.1);
    ofOpenBeam = noiseAmong(some, bins, [&](double level) { return level <= bright + usual; }) *
                 std::exp(-std::max(bright, 0.0) / 2);
}

double RayNoise::at(double level) const {
    // The logarithm of a few photons scatters by no more than this.
    constexpr double most = 1;
    return std::max(usual, ofOpenBeam > 0 ? std::min(most, ofOpenBeam * std::exp(level / 2)) : 0);
}

double starvedShare(ConstSpan sinogram, const Exposure& exposure) {
    constexpr double fewPhotons = 20;
    // A beam that is weak everywhere gains little from weights.
    constexpr double leastDepth = 2.5;
    // Log data beyond this are in some other unit.
    constexpr double mostDepth = 25;
    // Below this a beam's counts have been scaled, and only the noise tells how many there were.
    constexpr double leastBeam = 50;
    const std::size_t bins = exposure.beam.size();
    const double highest = std::ranges::max(sinogram);
    if (highest > mostDepth) return 0;
    const RayNoise noise(sinogram, bins);
    double photons = 1 / (noise.ofOpenBeam * noise.ofOpenBeam);
    if (const double beam = medianOf(exposure.beam); beam >= leastBeam) photons = std::min(photons, beam);
    const double dark = std::max(leastDepth, std::log(photons / fewPhotons));
    std::size_t zeros = 0;
    std::size_t faint = 0;
    for (std::size_t k = 0; k < sinogram.size(); ++k) {
        // A zero amid air is a fault of the detector. In log data, zeros have been cut off at one value.
        if ((exposure.isZero[k] && sinogram[k] > highest / 4) || (sinogram[k] == highest && highest > dark)) {
            ++zeros;
        } else if (sinogram[k] > dark) {
            ++faint;
        }
    }
    const auto isDark = [&](double level) { return level > dark; };
    // Noise that does not grow in the dark is not that of photons.
    if (faint > zeros && noiseAmong(sinogram, bins, isDark) < 3 * noise.ofOpenBeam) faint = 0;
    return static_cast<double>(zeros + faint) / static_cast<double>(sinogram.size());
}

}  // namespace ipmscope
