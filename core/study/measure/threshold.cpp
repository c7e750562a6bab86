#include "core/study/measure/threshold.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace ipmscope {

double otsuThreshold(std::span<const float> values) {
    std::vector<float> finite;
    std::ranges::copy_if(values, std::back_inserter(finite), [](float value) { return std::isfinite(value); });
    if (finite.empty()) return 0;
    const auto [lowest, highest] = std::ranges::minmax(finite);
    if (lowest == highest) return lowest;
    constexpr std::size_t bins = 4096;
    const double width = (static_cast<double>(highest) - lowest) / bins;
    std::vector<double> counts(bins);
    std::vector<double> sums(bins);
    double total = 0;
    for (const double value : finite) {
        const std::size_t bin = std::min(bins - 1, static_cast<std::size_t>((value - lowest) / width));
        ++counts[bin];
        sums[bin] += value;
        total += value;
    }
    double below = 0;
    double sumBelow = 0;
    double widest = -1;
    // Across a gap in the values all thresholds are equally good, and the middle one is taken.
    double first = 0;
    double last = 0;
    for (std::size_t bin = 0; bin + 1 < bins; ++bin) {
        below += counts[bin];
        sumBelow += sums[bin];
        const double above = static_cast<double>(finite.size()) - below;
        const double spread = below * above * std::pow(sumBelow / below - (total - sumBelow) / above, 2);
        if (spread > widest) first = static_cast<double>(bin + 1);
        if (spread >= widest) last = static_cast<double>(bin + 1);
        widest = std::max(widest, spread);
    }
    return lowest + width * (first + last) / 2;
}

Mask::Mask(std::span<const float> image, std::span<const std::uint32_t> among, double threshold, bool isBelow) {
    for (const std::uint32_t pixel : among) {
        if (!std::isfinite(image[pixel])) continue;
        ++candidates;
        if ((image[pixel] <= threshold) == isBelow) pixels.push_back(pixel);
    }
}

MaskAgreement::MaskAgreement(const Mask& found, const Mask& truth) {
    std::vector<std::uint32_t> differing;
    std::ranges::set_symmetric_difference(found.pixels, truth.pixels, std::back_inserter(differing));
    if (differing.empty()) return;
    const auto count = static_cast<double>(differing.size());
    alike = 1 - count / static_cast<double>(found.candidates);
    dice = 1 - count / static_cast<double>(found.pixels.size() + truth.pixels.size());
}

}  // namespace ipmscope
