#include "core/problems/tomography/penalties/default_weights.hpp"

#include <cmath>

#include "core/problems/tomography/scan/robust.hpp"

namespace ipmscope {
namespace {

/// The noise of a ray whose Ω is 1. A second difference has the variances of its three rays, the middle one's four
/// times.
double weightedNoiseOf(ConstSpan sinograms, ConstSpan Omega, std::size_t bins) {
    Vector bends;
    for (std::size_t k = 1; k + 1 < sinograms.size(); ++k) {
        if (k % bins == 0 || k % bins + 1 == bins || Omega[k - 1] * Omega[k] * Omega[k + 1] == 0) continue;
        bends.push_back((sinograms[k - 1] - 2 * sinograms[k] + sinograms[k + 1]) /
                        std::sqrt(1 / Omega[k - 1] + 4 / Omega[k] + 1 / Omega[k + 1]));
    }
    return deviationOf(std::move(bends));
}

/// `gain` is the material's entry of BᵀB. The factors are those that gave the least error across the phantoms.
WeightGuess guessWeight(ConstSpan sinograms, ConstSpan Omega, double gain, std::size_t bins,
                        const Projection& projection, bool isTotalVariation) {
    const double nu = projection.nu();
    // What the object's own edges and the noise bring into a pixel through Rᵀ.
    const double object = nu * std::abs(meanOf(sinograms)) / projection.meanChord();
    const double noise =
        std::sqrt(nu) * (Omega.empty() ? noiseOf(sinograms, bins) : weightedNoiseOf(sinograms, Omega, bins));
    if (isTotalVariation) {
        const double weight = std::sqrt(gain) * (0.15 * object + 1.2 * noise);
        return {.usual = weight > 0 ? weight : 1, .overPredicting = 2};
    }
    constexpr double noisiest = 30;
    const double ratio = noise < noisiest * object ? noise / object : noisiest;
    return {.usual = gain * nu * (0.6 + 2.5 * ratio * ratio), .overPredicting = 4};
}

}  // namespace

Vector withPixelError(const TomographyData& data) {
    Vector weights = data.rayWeights;
    const std::size_t rays = data.geometry.rays();
    for (std::size_t first = 0; first < weights.size(); first += rays) {
        const ConstSpan w = ConstSpan(data.w).subspan(first, rays);
        const Span own = Span(weights).subspan(first, rays);
        const double noise = weightedNoiseOf(w, own, data.geometry.bins);
        // So many pixels' worth of the mean attenuation; it gave the least error on clean scans and behind metal.
        constexpr double pixels = 3;
        const double error = pixels * meanOf(w) / static_cast<double>(data.grid.level);
        if (noise == 0 && error == 0) continue;
        for (double& weight : own) weight = weight > 0 ? 1 / (noise * noise / weight + error * error) : 0;
    }
    return weights;
}

DefaultWeights defaultWeights(const TomographyData& data, const Fit& fit, const Projection& projection,
                              bool isTotalVariation) {
    const Attenuation gram = fit.B.gram();
    const std::size_t bins = data.geometry.bins;
    if (!fit.isOfMaterials)
        return {guessWeight(fit.t, fit.Omega, gram.leastDiagonal(), bins, projection, isTotalVariation)};

    const auto guessFor = [&](std::size_t m) {
        const auto half = [m](ConstSpan both) { return both.subspan(m * both.size() / 2, both.size() / 2); };
        return guessWeight(half(fit.t), half(fit.Omega), gram(m, m), bins, projection, isTotalVariation);
    };
    std::array guesses{guessFor(0), guessFor(1)};
    for (std::size_t m = 0; isTotalVariation && m < 2; ++m) {
        // In data without noise, a material that is absent would be left without a weight.
        constexpr double leastOfOther = 0.01;
        guesses.at(m).usual = std::max(guesses.at(m).usual,
                                       leastOfOther * guesses.at(1 - m).usual * fit.B(m, m) / fit.B(1 - m, 1 - m));
    }
    if (!isTotalVariation) {
        // Where one is blurred more than the other, its edges pass into the other.
        const double blur = std::min(guesses[0].usual / gram(0, 0), guesses[1].usual / gram(1, 1));
        for (std::size_t m = 0; m < 2; ++m) guesses.at(m).usual = blur * gram(m, m);
    }
    WeightGuess guess = guesses.at(gram(0, 0) <= gram(1, 1) ? 0 : 1);
    const std::array shares{guesses[0].usual / guess.usual, guesses[1].usual / guess.usual};
    // What q does to the noise that reaches a pixel.
    const double q = fit.q;
    const double amplified = std::sqrt(1 + q * q - 2 * q * correlationOf(data.C)) / (1 - q * q);
    // The pilot gives the steps their height back, so flat parts can be pressed harder.
    constexpr double withPilot = 1.6;
    guess.usual *= (isTotalVariation ? withPilot : 1) * amplified;
    return {guess, shares};
}

}  // namespace ipmscope
