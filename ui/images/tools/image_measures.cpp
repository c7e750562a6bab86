#include "ui/images/tools/image_measures.hpp"
#include "core/problems/tomography/scan/robust.hpp"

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

QPointF extentOf(const Field& field, QLineF line, QSizeF pixel) {
    return {line.dx() * static_cast<double>(field.columns()) * pixel.width(),
            line.dy() * static_cast<double>(field.rows) * pixel.height()};
}

namespace {

double lengthOf(const Field& field, QLineF line, QSizeF pixel) {
    return QLineF({}, extentOf(field, line, pixel)).length();
}

/// Linear between the pixels' centres.
double valueBetween(const Field& field, QPointF place) {
    const QPointF half(0.5 / static_cast<double>(field.columns()), 0.5 / static_cast<double>(field.rows));
    const QPoint first = pixelAt(field, place - half);
    const QPoint last = pixelAt(field, place + half);
    const auto alongRow = [&](int row) {
        return std::lerp(valueAt(field, {first.x(), row}), valueAt(field, {last.x(), row}),
                         place.x() / (2 * half.x()) - 0.5 - first.x());
    };
    return std::lerp(alongRow(first.y()), alongRow(last.y()), place.y() / (2 * half.y()) - 0.5 - first.y());
}

}  // namespace

std::vector<QPointF> profileOf(const Field& field, QLineF line, QSizeF pixel) {
    const int steps = std::max(1, qRound(lengthOf(field, line, {1, 1})));
    const double length = lengthOf(field, line, pixel);
    std::vector<QPointF> profile;
    for (int k = 0; k <= steps; ++k) {
        const double along = 1.0 * k / steps;
        profile.emplace_back(along * length, valueAt(field, pixelAt(field, line.pointAt(along))));
    }
    return profile;
}

std::optional<double> edgeWidthOf(const Field& field, QLineF line, QSizeF pixel) {
    const auto steps = static_cast<std::size_t>(8 * lengthOf(field, line, {1, 1}));
    if (steps < 16) return std::nullopt;
    Vector rise(steps + 1);
    for (std::size_t k = 0; k <= steps; ++k)
        rise[k] = valueBetween(field, line.pointAt(static_cast<double>(k) / static_cast<double>(steps)));
    const Range levels{meanOf(ConstSpan(rise).first(steps / 6)), meanOf(ConstSpan(rise).last(steps / 6))};
    for (double& value : rise) value = levels.share(value);
    if (!std::ranges::all_of(rise, [](double share) { return share > -0.4 && share < 1.4; })) return std::nullopt;
    // From the middle outward, since noise on the two levels crosses the marks too.
    const auto middle =
        static_cast<std::size_t>(std::ranges::count_if(rise, [](double share) { return share < 0.5; }));
    std::size_t low = std::min(middle, steps - 1);
    while (low > 0 && rise[low] > 0.1) --low;
    std::size_t high = low + 1;
    while (high < steps && rise[high] < 0.9) ++high;
    while (low + 1 < high && rise[low + 1] <= 0.1) ++low;
    const auto crossing = [&](std::size_t before, double share) {
        return static_cast<double>(before) + Range{rise[before], rise[before + 1]}.share(share);
    };
    const bool isOneStep = low >= steps / 8 && high + steps / 8 <= steps &&
                           std::ranges::max(ConstSpan(rise).first(low)) < 0.5 &&
                           std::ranges::min(ConstSpan(rise).subspan(high)) > 0.5;
    if (!isOneStep) return std::nullopt;
    return (crossing(high - 1, 0.9) - crossing(low, 0.1)) / static_cast<double>(steps) *
           lengthOf(field, line, pixel);
}

}  // namespace ipmscope
