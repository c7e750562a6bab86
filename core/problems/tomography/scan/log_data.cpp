#include "core/problems/tomography/scan/log_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/linalg/vector.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

/// A bin is dead if it is stuck at zero or at an extreme, alone or with a few others, between bins that vary.
std::vector<bool> stuckBins(const Array& readings) {
    const std::size_t bins = readings.shape[1];
    const Vector& values = readings.values;
    const auto [least, most] = std::ranges::minmax(values);
    std::vector<bool> stuck(bins);
    for (std::size_t bin = 0; bin < bins; ++bin)
        stuck[bin] = values[bin] == 0 || values[bin] == least || values[bin] == most;
    for (std::size_t k = bins; k < values.size(); ++k)
        stuck[k % bins] = stuck[k % bins] && values[k] == values[k % bins];

    constexpr std::size_t longestRun = 4;
    for (std::size_t first = 0, end = 0; first < bins; first = end + 1) {
        for (end = first; end < bins && stuck[end];) ++end;
        const bool isDead = first > 0 && end < bins && end - first <= longestRun && readings.shape[0] >= 8;
        for (std::size_t bin = first; bin < end; ++bin) stuck[bin] = isDead;
    }
    return stuck;
}

/// Without a flat field: the brighter end of the detector, which is the likelier to see air.
double openBeamLevel(const Array& counts) {
    const std::size_t bins = counts.shape[1];
    const std::size_t width = std::max<std::size_t>(1, bins / 40);
    double level = 0;
    for (const std::size_t first : {std::size_t{0}, bins - width}) {
        Vector edge;
        for (std::size_t k = first; k < counts.values.size(); k += bins) {
            edge.insert(edge.end(), &counts.values[k], &counts.values[k] + width);
        }
        std::ranges::nth_element(edge, edge.begin() + std::ssize(edge) / 2);
        level = std::max(level, edge[edge.size() / 2]);
    }
    return level > 0 ? level : std::ranges::max(counts.values);
}

/// Interpolates over what is not finite, and returns whether anything was.
bool fillGaps(Span projection) {
    std::size_t known = projection.size();
    for (std::size_t i = 0; i < projection.size(); ++i) {
        if (!std::isfinite(projection[i])) continue;
        const bool isFirst = known == projection.size();
        for (std::size_t gap = isFirst ? 0 : known + 1; gap < i; ++gap) {
            projection[gap] = isFirst
                                  ? projection[i]
                                  : std::lerp(projection[known], projection[i],
                                              static_cast<double>(gap - known) / static_cast<double>(i - known));
        }
        known = i;
    }
    if (known == projection.size()) return false;
    fill(projection.subspan(known), projection[known]);
    return true;
}

/// Gives every bin a flat and a dark value.
void settleFields(Readings& readings, DataKind kind, std::vector<Notice>& notices) {
    const std::size_t bins = readings.values.shape[1];
    if (kind != DataKind::Counts) {
        readings.white.assign(bins, 1);
        readings.dark.clear();
    } else if (readings.white.empty()) {
        readings.white.assign(bins, openBeamLevel(readings.values));
        notices.push_back(
            {Notice::Kind::OpenBeam,
             fmt::format("There is no flat field, so the open beam is taken as {:.6g} counts, from the detector's "
                         "edge; --white sets it.",
                         readings.white.front()),
             {{"white", readings.white.front()}}});
    }
    if (readings.dark.empty()) readings.dark.assign(bins, 0);
    if (readings.white.size() != bins || readings.dark.size() != bins) {
        throw InputError(fmt::format("the flat and dark fields have {} and {} bins, but the sinogram has {}",
                                     readings.white.size(), readings.dark.size(), bins),
                         "sinogram");
    }
}

}  // namespace

Array withGapsFilled(Array readings) {
    const std::size_t bins = readings.shape[1];
    const Span all = readings.values;
    std::vector<std::size_t> empty;
    std::optional<std::size_t> whole;
    for (std::size_t first = 0; first < all.size(); first += bins) {
        if (fillGaps(all.subspan(first, bins))) {
            whole = first;
        } else {
            empty.push_back(first);
        }
    }
    for (const std::size_t first : empty)
        whole ? copy(all.subspan(*whole, bins), all.subspan(first, bins)) : fill(all.subspan(first, bins), 0);
    return readings;
}

std::vector<double> logData(Readings readings, DataKind kind, std::vector<Notice>& notices, Exposure* exposure) {
    const std::size_t bins = readings.values.shape[1];
    std::vector<bool> dead = stuckBins(readings.values);
    settleFields(readings, kind, notices);
    for (std::size_t bin = 0; bin < bins; ++bin)
        dead[bin] = dead[bin] || !(readings.white[bin] > readings.dark[bin]);

    Vector& values = readings.values.values;
    std::vector<bool> isZero(values.size());
    std::size_t starved = 0;
    for (std::size_t k = 0; k < values.size(); ++k) {
        const std::size_t bin = k % bins;
        if (kind != DataKind::Log)
            values[k] = -std::log((values[k] - readings.dark[bin]) / (readings.white[bin] - readings.dark[bin]));
        isZero[k] = !dead[bin] && !std::isfinite(values[k]);
        if (isZero[k]) ++starved;
        if (dead[bin]) values[k] = infinity;
    }
    for (std::size_t first = 0; first < values.size(); first += bins) {
        // What is left unknown is a view without any positive reading.
        if (!fillGaps(Span(values).subspan(first, bins)))
            starved -= static_cast<std::size_t>(std::ranges::count(dead, false));
    }

    if (exposure != nullptr) {
        exposure->isZero = std::move(isZero);
        exposure->beam.resize(bins);
        for (std::size_t bin = 0; bin < bins; ++bin)
            exposure->beam[bin] = dead[bin] ? infinity : readings.white[bin] - readings.dark[bin];
        if (!fillGaps(exposure->beam)) fill(exposure->beam, 1);
    }

    if (const auto count = std::ranges::count(dead, true); count > 0) {
        notices.push_back(
            {Notice::Kind::DeadPixels,
             fmt::format("Dead detector pixels were filled in from their neighbours ({} of them).", count),
             {{"count", count}}});
    }
    if (starved > 0)
        notices.push_back(
            {Notice::Kind::ZeroReadings,
             fmt::format("Readings of zero or less were filled in from their neighbours ({} of them).", starved),
             {{"count", static_cast<std::int64_t>(starved)}}});
    return std::move(values);
}

}  // namespace ipmscope
