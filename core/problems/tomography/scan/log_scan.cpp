#include "core/problems/tomography/scan/log_scan.hpp"

#include <algorithm>
#include <cmath>

#include "core/problems/tomography/scan/alignment.hpp"
#include "core/problems/tomography/scan/hardening.hpp"

namespace ipmscope {

void LogEnergy::estimateVariances() {
    // No detector tells more than this apart, and log data in another unit must not overflow.
    constexpr double deepest = 30;
    const std::size_t bins = exposure.beam.size();
    variances.resize(w.size());
    for (std::size_t k = 0; k < w.size(); ++k) {
        const std::size_t bin = k % bins;
        // By its own count alone, a ray that happened to read bright would count for more.
        const double smooth = (w[bin > 0 ? k - 1 : k] + 2 * w[k] + w[bin + 1 < bins ? k + 1 : k]) / 4;
        const bool isLit = !exposure.isZero[k] && exposure.beam[bin] > 0;
        variances[k] = isLit ? std::exp(std::clamp(smooth, -deepest, deepest)) / exposure.beam[bin] : infinity;
    }
}

void LogEnergy::undoHardening(double a) {
    for (std::size_t k = 0; k < variances.size(); ++k) variances[k] *= std::pow(1 + 2 * a * std::max(w[k], 0.0), 2);
    w = withoutHardening(w, a);
}

void LogScan::keepViews(const std::vector<std::size_t>& places) {
    const auto keep = [&](auto& values, std::size_t width) {
        if (values.size() <= places.size() * width) return;
        for (std::size_t k = 0; k < places.size() * width; ++k)
            values[k] = values[places[k / width] * width + k % width];
        values.resize(places.size() * width);
    };
    keep(geometry.angles, 1);
    keep(views, 1);
    for (LogEnergy& energy : energies) {
        keep(energy.w, geometry.bins);
        keep(energy.variances, geometry.bins);
        keep(energy.exposure.isMissing, geometry.bins);
        keep(energy.exposure.isZero, geometry.bins);
    }
}

void LogScan::shiftViews(std::size_t energy, ConstSpan shifts) {
    LogEnergy& own = energies[energy];
    const LogEnergy before = own;
    const std::size_t bins = geometry.bins;
    const auto last = static_cast<double>(bins - 1);
    own.w = shiftedViews(before.w, bins, shifts);
    for (std::size_t k = 0; k < own.w.size(); ++k) {
        const std::size_t first = k - k % bins;
        const double source = static_cast<double>(k % bins) + shifts[k / bins];
        const double at = std::clamp(source, 0.0, last);
        const std::size_t nearest = first + static_cast<std::size_t>(std::lround(at));
        own.exposure.isZero[k] = before.exposure.isZero[nearest];
        own.exposure.isMissing[k] = before.exposure.isMissing[nearest] || std::abs(source - at) > 0.5;
        if (own.variances.empty()) continue;
        const double share = at - std::floor(at);
        const std::size_t left = first + static_cast<std::size_t>(at);
        own.variances[k] = share == 0 ? before.variances[left]
                                      : (1 - share) * before.variances[left] + share * before.variances[left + 1];
    }
}

void LogScan::deliver(std::size_t binning, TomographyData& data) const {
    data.geometry = geometry.binned(binning);
    data.views = views;
    const std::size_t bins = data.geometry.bins;
    const std::size_t rays = data.geometry.rays();
    const auto width = static_cast<double>(binning);
    data.w.assign(energies.size() * rays, 0);
    data.rayWeights.assign(isWeighted ? data.w.size() : 0, 0);
    data.countVariances.assign(isOfCounts ? data.w.size() : 0, 0);
    for (std::size_t ray = 0; ray < rays; ++ray) {
        const std::size_t first = ray / bins * geometry.bins + ray % bins * binning;
        bool isMeasured = false;
        for (std::size_t at = first; at < first + binning; ++at) isMeasured = isMeasured || !isMissing(at);
        if (!isMeasured) data.missingRays.push_back(ray);
        for (std::size_t e = 0; e < energies.size(); ++e) {
            double variance = 0;
            for (std::size_t at = first; at < first + binning; ++at) {
                data.w[e * rays + ray] += energies[e].w[at] / width;
                if (isWeighted || isOfCounts) variance += energies[e].variances[at];
            }
            if (isOfCounts) data.countVariances[e * rays + ray] = variance / (width * width);
            if (isWeighted && isMeasured && variance > 0)
                data.rayWeights[e * rays + ray] = width * width / variance;
        }
    }
}

bool LogScan::isMissing(std::size_t ray) const {
    return std::ranges::any_of(energies, [&](const LogEnergy& energy) { return energy.exposure.isMissing[ray]; });
}

}  // namespace ipmscope
