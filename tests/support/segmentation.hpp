#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "core/linalg/vector.hpp"

namespace ipmscope::test {

inline double otsuThreshold(Vector values) {
    std::ranges::sort(values);
    const auto count = static_cast<double>(values.size());
    const double total = dot(values, Vector(values.size(), 1));
    std::pair best(0.0, 0.0);
    double below = 0;
    for (std::size_t k = 1; k < values.size(); ++k) {
        const auto n = static_cast<double>(k);
        below += values[k - 1];
        best =
            std::max(best, {n * (count - n) * std::pow(below / n - (total - below) / (count - n), 2), values[k]});
    }
    return best.second;
}

/// Of a level-128 image after that threshold, against a reference with four times the pixels along each side.
inline double matthewsCorrelation(const Vector& image, const Vector& reference) {
    const double threshold = otsuThreshold(image);
    std::array<std::array<double, 2>, 2> counts{};
    for (std::size_t k = 0; k < reference.size(); ++k) {
        ++counts.at(image[k / 512 / 4 * 128 + k % 512 / 4] >= threshold ? 1 : 0).at(reference[k] > 0 ? 1 : 0);
    }
    const auto [no, yes] = counts;
    return (yes[1] * no[0] - yes[0] * no[1]) /
           std::sqrt((yes[1] + yes[0]) * (yes[1] + no[1]) * (no[0] + yes[0]) * (no[0] + no[1]));
}

/// That reference with each block of 4 × 4 pixels set to its majority.
inline Vector byMajority(Vector reference) {
    const auto blockOf = [](std::size_t k) { return k / 512 / 4 * 128 + k % 512 / 4; };
    std::vector<int> votes(reference.size() / 16);
    for (std::size_t k = 0; k < reference.size(); ++k) votes[blockOf(k)] += reference[k] > 0 ? 1 : -1;
    for (std::size_t k = 0; k < reference.size(); ++k) reference[k] = votes[blockOf(k)] > 0 ? 1 : 0;
    return reference;
}

}  // namespace ipmscope::test
