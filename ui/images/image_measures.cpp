#include "ui/images/image_measures.hpp"

#include <algorithm>
#include <cmath>

namespace ipmscope {

Range automaticRange(const Field& field, bool symmetric) {
    // An odd stride does not keep to the same columns of an image whose side is a power of two.
    const std::size_t stride = (field.values.size() / 20'000) | 1U;
    std::vector<float> sample;
    for (std::size_t k = 0; k < field.values.size(); k += stride) {
        if (std::isfinite(field.values[k])) sample.push_back(field.values[k]);
    }
    if (sample.empty()) return {};
    const auto percentile = [&](double share) {
        const auto place = sample.begin() + std::lround(share * static_cast<double>(sample.size() - 1));
        std::ranges::nth_element(sample, place);
        return static_cast<double>(*place);
    };
    const Range whole{percentile(0), percentile(1)};
    Range range{percentile(0.005), percentile(0.995)};
    // In an image of a few spikes the percentiles see only the background.
    if (range.span() <= 1e-4 * whole.span()) range = whole;
    if (whole.least >= 0) range.least = 0;
    if (symmetric) range = {-std::max(-range.least, range.most), std::max(-range.least, range.most)};
    return range.span() > 0
               ? range
               : Range{symmetric ? -1 : range.least, range.least + std::max(1.0, std::abs(range.least))};
}

std::vector<double> histogramOf(const Field& field, Range range, std::size_t bins) {
    std::vector<double> counts(bins);
    for (const float value : field.values) {
        if (range.contains(value))
            ++counts[std::min(bins - 1, static_cast<std::size_t>(range.share(value) * static_cast<double>(bins)))];
    }
    return counts;
}

QPoint pixelAt(const Field& field, QPointF place) {
    const auto index = [](double share, std::size_t count) {
        return static_cast<int>(
            std::clamp(share * static_cast<double>(count), 0.0, static_cast<double>(count - 1)));
    };
    return {index(place.x(), field.columns()), index(place.y(), field.rows)};
}

double valueAt(const Field& field, QPoint pixel) {
    return field
        .values[static_cast<std::size_t>(pixel.y()) * field.columns() + static_cast<std::size_t>(pixel.x())];
}

std::vector<QPointF> profileOf(const Field& field, QLineF line) {
    const double pixels =
        std::hypot(line.dx() * static_cast<double>(field.columns()), line.dy() * static_cast<double>(field.rows));
    const int steps = std::max(1, qRound(pixels));
    std::vector<QPointF> profile;
    for (int k = 0; k <= steps; ++k) {
        const double along = 1.0 * k / steps;
        profile.emplace_back(along * pixels * (field.pixelSize > 0 ? field.pixelSize : 1),
                             valueAt(field, pixelAt(field, line.pointAt(along))));
    }
    return profile;
}

RegionStatistics statisticsOf(const Field& field, QRectF region) {
    const QRect pixels(pixelAt(field, region.normalized().topLeft()),
                       pixelAt(field, region.normalized().bottomRight()));
    RegionStatistics result;
    double squares = 0;
    for (int i = pixels.top(); i <= pixels.bottom(); ++i) {
        for (int j = pixels.left(); j <= pixels.right(); ++j) {
            const double change = valueAt(field, {j, i}) - result.mean;
            result.mean += change / ++result.pixels;
            squares += change * (valueAt(field, {j, i}) - result.mean);
        }
    }
    result.deviation = std::sqrt(squares / result.pixels);
    return result;
}

}  // namespace ipmscope
