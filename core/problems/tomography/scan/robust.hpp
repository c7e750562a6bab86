#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/linalg/vector.hpp"

/// Figures of a sinogram that a few wild readings do not move.
namespace ipmscope {

/// The value that `share` of them lie below; zero if there are none.
inline double quantileOf(Vector values, double share) {
    if (values.empty()) return 0;
    const auto place = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
    std::ranges::nth_element(values, place);
    return *place;
}

inline double medianOf(Vector values) {
    return quantileOf(std::move(values), 0.5);
}

inline double meanOf(ConstSpan values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// Of the values within `reach` places of `at`, as far as there are any.
inline double medianAround(ConstSpan values, std::size_t at, std::size_t reach) {
    const ConstSpan near = values.first(std::min(values.size(), at + reach + 1)).subspan(at - std::min(at, reach));
    return medianOf({near.begin(), near.end()});
}

inline Vector meanView(ConstSpan sinogram, std::size_t bins) {
    Vector mean(bins);
    for (std::size_t first = 0; first < sinogram.size(); first += bins)
        addScaled(static_cast<double>(bins) / static_cast<double>(sinogram.size()), sinogram.subspan(first, bins),
                  mean);
    return mean;
}

/// Up to `most` views, evenly spread, for figures that need no more.
inline Vector someViews(ConstSpan sinogram, std::size_t bins, std::size_t most) {
    const std::size_t views = sinogram.size() / bins;
    const std::size_t count = std::min(views, most);
    Vector some(count * bins);
    for (std::size_t k = 0; k < count; ++k)
        copy(sinogram.subspan(k * views / count * bins, bins), Span(some).subspan(k * bins, bins));
    return some;
}

/// The places of the values from the lowest to the highest.
inline std::vector<std::size_t> risingOrder(ConstSpan values) {
    std::vector<std::size_t> order(values.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t index) { return values[index]; });
    return order;
}

inline double rootMeanSquare(ConstSpan values) {
    return values.empty() ? 0 : norm(values) / std::sqrt(static_cast<double>(values.size()));
}

/// The standard deviation of normal values about zero.
inline double deviationOf(Vector values) {
    for (double& value : values) value = std::abs(value);
    constexpr double medianOfNormal = 0.6745;
    return medianOf(std::move(values)) / medianOfNormal;
}

/// The standard deviation of the readings' noise, from their second differences along the detector.
inline double noiseOf(ConstSpan sinogram, std::size_t bins) {
    Vector bends;
    for (std::size_t k = 1; k + 1 < sinogram.size(); ++k) {
        if (k % bins > 0 && k % bins + 1 < bins)
            bends.push_back(sinogram[k - 1] - 2 * sinogram[k] + sinogram[k + 1]);
    }
    return deviationOf(std::move(bends)) / std::sqrt(6.0);
}

}  // namespace ipmscope
