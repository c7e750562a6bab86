#include "core/problems/tomography/scan/rings.hpp"

#include <Eigen/SparseCholesky>

#include "core/problems/tomography/scan/robust.hpp"

namespace ipmscope {
namespace {

/// So far from the rest, a bin stands out.
constexpr double leastDeviations = 4;

/// A robust line through the bin's neighbours, from the means of pairs on either side of it.
double trendThrough(ConstSpan profile, std::size_t bin, std::size_t reach) {
    Vector trends{profile[bin]};
    for (std::size_t step = 1; step <= std::min({reach, bin, profile.size() - 1 - bin}); ++step)
        trends.insert(trends.end(), 2, (profile[bin - step] + profile[bin + step]) / 2);
    return medianOf(std::move(trends));
}

/// Where the neighbours on one side lead.
double trendFromSide(ConstSpan profile, std::size_t bin, int side, std::size_t reach) {
    Vector outward;
    for (std::size_t step = 1; step <= std::min(reach, side < 0 ? bin : profile.size() - 1 - bin); ++step)
        outward.push_back(profile[side < 0 ? bin - step : bin + step]);
    Vector slopes;
    for (std::size_t k = 1; k < outward.size(); ++k) slopes.push_back(outward[k] - outward[k - 1]);
    const double slope = medianOf(std::move(slopes));
    for (std::size_t k = 0; k < outward.size(); ++k) outward[k] -= slope * static_cast<double>(k + 1);
    return medianOf(std::move(outward));
}

/// The wall of a tube around the axis stands out on both sides of it, and so does a wire along it.
bool isMirrored(ConstSpan spikes, std::size_t bin, double axis) {
    constexpr double reach = 1.5;
    constexpr double leastShare = 0.3;
    for (std::size_t other = 0; other < spikes.size(); ++other) {
        const double share = spikes[other] / spikes[bin];
        if (std::abs(static_cast<double>(bin + other) - 2 * axis) <= reach && share > leastShare) return true;
    }
    return false;
}

/// Whether the profile takes the bin's value, give or take `slack`, at the same distance on the axis's other side.
bool hasItsLikeOpposite(ConstSpan profile, std::size_t bin, double axis, double slack) {
    const double opposite = std::floor(2 * axis - static_cast<double>(bin));
    if (opposite < 0 || opposite + 2 > static_cast<double>(profile.size())) return false;
    const auto [least, most] = std::ranges::minmax(profile.subspan(static_cast<std::size_t>(opposite), 2));
    return profile[bin] >= least - std::abs(slack) && profile[bin] <= most + std::abs(slack);
}

/// By how much single bins, or a few together, stand out. The edge of a round object on the axis is as steady as a
/// bad bin, but it stands out from the trend of one side only.
Vector spikesOf(ConstSpan profile, double axis) {
    const std::size_t bins = profile.size();
    const std::size_t reach = std::clamp<std::size_t>(bins / 40, 3, 15);
    Vector spikes(bins);
    for (std::size_t bin = 0; bin < bins; ++bin) spikes[bin] = profile[bin] - trendThrough(profile, bin, reach);
    const Vector departures = spikes;
    const double least = leastDeviations * deviationOf(spikes);
    for (std::size_t bin = 0; bin < bins; ++bin) {
        const auto standsOut = [&](int side) {
            return (profile[bin] - trendFromSide(profile, bin, side, reach + 2)) / spikes[bin] > 0.5;
        };
        if (std::abs(spikes[bin]) <= least || !standsOut(-1) || !standsOut(1) || isMirrored(departures, bin, axis))
            spikes[bin] = 0;
    }
    return spikes;
}

/// The profile less a smooth curve that may have corners. The curve is Whittaker's, with a penalty on second
/// differences, and each round weighs down those that are large for the scatter that is left.
Vector scatterOf(ConstSpan profile) {
    // Over this length, simulated scans kept the least of their rings, about a third, and clean ones lost least.
    const auto bins = std::ssize(profile);
    const double length = 3 * std::max(0.5, static_cast<double>(bins) / 128);
    constexpr int rounds = 12;

    using Sparse = Eigen::SparseMatrix<double>;
    Sparse identity(bins, bins);
    identity.setIdentity();
    const Sparse bends =
        length * length *
        (identity.leftCols(bins - 2) - 2 * identity.middleCols(1, bins - 2) + identity.rightCols(bins - 2));
    const Eigen::Map<const Eigen::VectorXd> given(profile.data(), bins);
    Eigen::VectorXd weights = Eigen::VectorXd::Ones(bins - 2);
    Vector scatter(profile.size());
    for (int round = 0; round <= rounds; ++round) {
        const Sparse weighted = bends * weights.asDiagonal();
        const Eigen::VectorXd curve =
            Eigen::SimplicialLDLT<Sparse>(identity + weighted * bends.transpose()).solve(given);
        Eigen::Map<Eigen::VectorXd>(scatter.data(), bins) = given - curve;
        const double deviation = deviationOf(scatter);
        if (!(deviation > 0)) return Vector(profile.size());
        weights = (1 + (bends.transpose() * curve / deviation).array().square()).inverse();
    }
    return scatter;
}

}  // namespace

Vector ringOffsets(ConstSpan sinogram, std::size_t bins, double axis) {
    constexpr std::size_t leastBins = 8;
    if (bins < leastBins) return Vector(bins);
    // The object's features move across the detector and blur in the mean view, and a bin's own error stays.
    Vector profile = meanView(sinogram, bins);
    Vector offsets = spikesOf(profile, axis);
    addScaled(-1, offsets, profile);
    // The curve also cuts off the steep rim of a round object on the axis.
    const Vector scatter = scatterOf(profile);
    const double mostOfOwn = leastDeviations * deviationOf(scatter);
    for (std::size_t bin = 0; bin < bins; ++bin) {
        if (std::abs(scatter[bin]) <= mostOfOwn || !hasItsLikeOpposite(profile, bin, axis, scatter[bin] / 2))
            offsets[bin] += scatter[bin];
    }
    return offsets;
}

void removeRings(Span sinogram, std::size_t bins, double axis) {
    const Vector offsets = ringOffsets(sinogram, bins, axis);
    for (std::size_t first = 0; first < sinogram.size(); first += bins)
        addScaled(-1, offsets, sinogram.subspan(first, bins));
}

}  // namespace ipmscope
