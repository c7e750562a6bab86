#include "core/problems/tomography/scan/columns.hpp"

#include <fmt/format.h>

#include "core/problems/tomography/scan/robust.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// How many of the first bins are shaded. `profile` has what each reads in its brighter views. An object that runs
/// off the detector also darkens an end, but leaves no stretch of air right beside it in every view.
std::size_t shadedBins(ConstSpan profile, double noise) {
    constexpr double leastDepth = 0.15;
    constexpr double flat = 0.03;
    const std::size_t stretch = std::max<std::size_t>(2, profile.size() / 64);
    // Beside a tube that nearly fills the detector, only two or three bins may see air.
    double air = infinity;
    for (std::size_t bin = 1; bin + 1 < profile.size(); ++bin) air = std::min(air, medianAround(profile, bin, 1));
    const double depth = profile.front() - air;
    if (depth < leastDepth + 3 * noise) return 0;
    // A beam that is not quite even leaves the air beside a deep shadow a little darker than elsewhere.
    const double mostOfAir = air + std::max(flat, depth / 10) + noise;
    for (std::size_t bin = 1; bin <= profile.size() / 4; ++bin) {
        const auto [least, most] = std::ranges::minmax(profile.subspan(bin, stretch));
        if (most <= mostOfAir && profile[bin] - least <= flat / 3 + noise / 2) return bin;
    }
    return 0;
}

}  // namespace

Columns Columns::parse(const std::string& text, std::size_t bins) {
    const std::vector<std::string_view> ends = split(text, ':');
    const auto numberAt = [&](std::size_t place, std::size_t absent) {
        if (ends.size() != 2) return -1.0;
        return ends[place].empty() ? static_cast<double>(absent) : parseNumber(ends[place]).value_or(-1);
    };
    const double from = numberAt(0, 0);
    const double to = numberAt(1, bins);
    if (!(from >= 0 && from + 2 <= to && to <= static_cast<double>(bins)) || from != std::floor(from) ||
        to != std::floor(to)) {
        throw InputError(fmt::format("--crop is {1}, but must read like 0:{0}, which is all of this scan's {0} "
                                     "columns, and keep two or more; the second number is not included",
                                     bins, inQuotes(text)),
                         "crop");
    }
    return {static_cast<std::size_t>(from), static_cast<std::size_t>(to)};
}

std::string Columns::text() const {
    return fmt::format("{}:{}", first, end);
}

Vector Columns::of(ConstSpan rows, std::size_t bins) const {
    Vector kept;
    kept.reserve(rows.size() / bins * count());
    for (std::size_t row = 0; row + bins <= rows.size(); row += bins)
        kept.insert(kept.end(), &rows[row + first], &rows[row + first] + count());
    return kept;
}

Array Columns::of(const Array& sinogram) const {
    return {{sinogram.shape[0], count()}, of(sinogram.values, sinogram.shape[1])};
}

std::optional<Columns> litColumns(ConstSpan sinogram, std::size_t bins) {
    constexpr std::size_t leastBins = 16;
    if (bins < leastBins) return std::nullopt;
    const Vector some = someViews(sinogram, bins, 100);
    Vector bright(bins);
    Vector dark(bins);
    for (std::size_t bin = 0; bin < bins; ++bin) {
        const Vector column = Columns{bin, bin + 1}.of(some, bins);
        bright[bin] = quantileOf(column, 0.1);
        dark[bin] = quantileOf(column, 0.9);
    }
    const double noise = noiseOf(some, bins);
    const std::size_t first = shadedBins(bright, noise);
    const std::size_t end = bins - shadedBins(Vector(bright.rbegin(), bright.rend()), noise);
    if (end - first == bins) return std::nullopt;
    // The wall of a tube that overhangs the detector is dark at the ends too, but has nothing darker within.
    constexpr double faintestObject = 0.05;
    const double beside = std::max(dark[first > 0 ? first : end - 1], dark[end < bins ? end - 1 : first]);
    double darkest = beside;
    for (std::size_t bin = bins / 4; bin < bins - bins / 4; ++bin)
        darkest = std::max(darkest, medianAround(dark, bin, 2));
    return darkest > beside + faintestObject + 4 * noise ? std::optional(Columns{first, end}) : std::nullopt;
}

}  // namespace ipmscope
