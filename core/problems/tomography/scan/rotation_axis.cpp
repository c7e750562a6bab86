#include "core/problems/tomography/scan/rotation_axis.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/problems/tomography/scan/extent.hpp"

namespace ipmscope {
namespace {

constexpr double fullTurn = 2 * std::numbers::pi;

/// A sinogram that can be read between its angles and bins.
class SinogramReader {
public:
    SinogramReader(ConstSpan sinogram, const Geometry& geometry) : sinogram_(sinogram), bins_(geometry.bins) {
        const auto [least, most] = std::ranges::minmax(geometry.angles);
        start_ = least;
        span_ = most - least;
        step_ = span_ / static_cast<double>(geometry.angles.size() - 1);
        for (std::size_t k = 0; k < geometry.angles.size(); ++k)
            sorted_.emplace_back(geometry.angles[k] - least, k);
        std::ranges::sort(sorted_);
    }

    double span() const { return span_; }
    double step() const { return step_; }

    /// Absent outside the detector, or more than `reach` outside the measured angles.
    std::optional<double> at(double angle, double bin, double reach) const {
        angle -= start_ - reach;
        angle -= fullTurn * std::floor(angle / fullTurn) + reach;
        if (angle > span_ + reach || !(bin >= 0 && bin < static_cast<double>(bins_ - 1))) return std::nullopt;
        const auto after =
            std::lower_bound(sorted_.begin() + 1, sorted_.end() - 1, std::pair(angle, std::size_t{0}));
        const auto before = after - 1;
        const auto left = static_cast<std::size_t>(bin);
        const auto along = [&](std::size_t row) {
            return std::lerp(sinogram_[row * bins_ + left], sinogram_[row * bins_ + left + 1],
                             bin - static_cast<double>(left));
        };
        const double gap = after->first - before->first;
        return std::lerp(along(before->second), along(after->second), gap > 0 ? (angle - before->first) / gap : 0);
    }

private:
    ConstSpan sinogram_;
    std::size_t bins_;
    double start_ = 0;
    double span_ = 0;
    double step_ = 0;
    std::vector<std::pair<double, std::size_t>> sorted_;
};

/// A line that was measured from both ends must read the same. Finds the offset at which the two agree best.
AxisEstimate matchOppositeRays(const SinogramReader& reader, Geometry geometry, const Vector& angles,
                               double reach) {
    const auto mismatch = [&](double offset) {
        geometry.axisOffset = offset;
        double differences = 0;
        double squares = 0;
        double sum = 0;
        double count = 0;
        for (std::size_t bin = 0; bin < geometry.bins; ++bin) {
            const double tilt = geometry.fan ? std::atan(geometry.position(bin) / geometry.fan->sourceDetector) : 0;
            const auto here = static_cast<double>(bin);
            for (const double angle : angles) {
                const auto a = reader.at(angle, here, reach);
                const auto b =
                    reader.at(angle + std::numbers::pi - 2 * tilt, 2 * geometry.axisIndex() - here, reach);
                if (!a || !b) continue;
                differences += (*a - *b) * (*a - *b);
                squares += *a * *a + *b * *b;
                sum += *a + *b;
                count += 2;
            }
        }
        // Relative to the contrast in the overlap, so that air against air does not win.
        const double contrast = squares - sum * sum / std::max(count, 1.0);
        return contrast > 0 ? differences / contrast : infinity;
    };

    // The result is rounded to a hundredth of a bin.
    constexpr double finest = 0.01;
    const auto search = [&](double centre, double radius, int firstSteps) {
        std::pair lowest(infinity, centre);
        for (int steps = firstSteps; radius > finest; radius /= steps, steps = 4) {
            centre = std::exchange(lowest, {infinity, lowest.second}).second;
            for (int k = -steps; k <= steps; ++k) {
                const double offset = centre + radius * k / steps;
                lowest = std::min(lowest, {mismatch(offset), offset});
            }
        }
        return lowest;
    };
    // In shares of the detector. Only a full turn may have its axis near an edge, where little overlaps.
    constexpr double middle = 0.4;
    constexpr double rim = 0.04;
    const auto bins = static_cast<double>(geometry.bins);
    std::pair best = search(0, middle * bins, 64);
    if (coversFullTurn(geometry)) {
        for (const double side : {-1, 1})
            best = std::min(best, search(side * (middle + rim) * bins, rim * bins, 16));
    }
    // Rays that have nothing to do with each other give 1.
    constexpr double mostMismatch = 0.25;
    return {best.second, best.first < mostMismatch};
}

/// The bins that the object ever shades, and the level of the air beside them.
struct Shadow {
    std::size_t first = 0;
    std::size_t end = 0;
    double air = 0;
};

/// Absent if the object runs over the detector's edge.
std::optional<Shadow> shadowOf(ConstSpan smooth, std::size_t bins) {
    Vector highest(bins, -infinity);
    Vector mean(bins);
    for (std::size_t k = 0; k < smooth.size(); ++k) {
        highest[k % bins] = std::max(highest[k % bins], smooth[k]);
        mean[k % bins] += smooth[k] * static_cast<double>(bins) / static_cast<double>(smooth.size());
    }
    const auto [least, most] = std::ranges::minmax(smooth);
    // Well above the noise of smoothed air.
    constexpr double faintestShadow = 0.1;
    const double threshold = std::max(least, 0.0) + faintestShadow * (most - least);
    if (std::max(highest[1], highest[bins - 2]) > threshold) return std::nullopt;

    Shadow shadow{1, bins - 1};
    while (shadow.first + 1 < shadow.end && highest[shadow.first + 1] <= threshold) ++shadow.first;
    while (shadow.first + 1 < shadow.end && highest[shadow.end - 2] <= threshold) --shadow.end;
    // Faint parts may reach further out, so only the outer quarters of the margins count as air.
    shadow.first = (shadow.first + 3) / 4;
    shadow.end = (shadow.end + 3 * bins) / 4;
    for (std::size_t bin = 0; bin < bins; ++bin) {
        if (bin < shadow.first || bin >= shadow.end)
            shadow.air += mean[bin] / static_cast<double>(bins - shadow.end + shadow.first);
    }
    return shadow;
}

/// The centre of mass goes round the axis, so in a parallel beam its shadow is offset + a·cos + b·sin.
std::optional<double> followCentreOfMass(ConstSpan sinogram, const Geometry& geometry, const Shadow& shadow) {
    const std::size_t bins = geometry.bins;
    Eigen::Matrix3d normalMatrix = Eigen::Matrix3d::Zero();
    Eigen::Vector3d rhs = Eigen::Vector3d::Zero();
    for (std::size_t k = 0; k < geometry.angles.size(); ++k) {
        double mass = 0;
        double moment = 0;
        for (std::size_t bin = shadow.first; bin < shadow.end; ++bin) {
            const double value = sinogram[k * bins + bin] - shadow.air;
            mass += value;
            moment += value * (static_cast<double>(bin) - static_cast<double>(bins - 1) / 2);
        }
        if (!(mass > 0)) continue;
        const Eigen::Vector3d basis(1, std::cos(geometry.angles[k]), std::sin(geometry.angles[k]));
        rhs += moment / mass * basis;
        normalMatrix += basis * basis.transpose();
    }
    const Eigen::LLT<Eigen::Matrix3d> factors(normalMatrix);
    if (factors.info() != Eigen::Success) return std::nullopt;
    const Eigen::Vector3d fit = factors.solve(rhs);
    return std::abs(fit[0]) < static_cast<double>(bins) / 2 ? std::optional(fit[0]) : std::nullopt;
}

}  // namespace

Vector smoothedAlongDetector(ConstSpan sinogram, std::size_t bins) {
    Vector smooth(sinogram.begin(), sinogram.end());
    for (int pass = 0; pass < 4; ++pass) {
        for (std::size_t first = 0; first < smooth.size(); first += bins) {
            double before = smooth[first];
            for (std::size_t i = first; i + 1 < first + bins; ++i) {
                before = std::exchange(smooth[i], (before + 2 * smooth[i] + smooth[i + 1]) / 4);
            }
        }
    }
    return smooth;
}

AxisEstimate findRotationAxis(ConstSpan sinogram, const Geometry& geometry) {
    const std::size_t count = geometry.angles.size();
    const std::size_t bins = geometry.bins;
    const auto [least, most] = std::ranges::minmax(sinogram);
    if (count < 3 || bins < 8 || least == most || !DetectorEnds(sinogram, bins).showsObject()) return {};
    // Interpolation averages noise most halfway between bins, which would attract the search; smooth data do not
    // care.
    const Vector smooth = smoothedAlongDetector(sinogram, bins);
    const SinogramReader reader(smooth, geometry);
    if (reader.span() == 0) return {};
    const auto [first, last] = std::ranges::minmax(geometry.angles);

    constexpr double ampleOverlap = 20 * radiansPerDegree;
    if (const double overlap = reader.span() - std::numbers::pi; overlap > ampleOverlap) {
        const Vector angles = evenAngles(60, first / radiansPerDegree, (first + overlap) / radiansPerDegree);
        return matchOppositeRays(reader, geometry, angles, 0);
    }

    const std::optional<Shadow> shadow = shadowOf(smooth, bins);
    const bool suitsCentreOfMass = shadow && !geometry.fan;
    const double missing = std::numbers::pi - reader.span();
    // A range without its last angle misses one step of half a turn.
    constexpr double mostMissingSteps = 1.5;
    constexpr double roundingOfAngles = 1e-9;
    if (!suitsCentreOfMass && missing < mostMissingSteps * reader.step()) {
        // Only the rays near the seam, between the last projection and the mirrored first, are left to go by.
        const double halfGap = std::max(missing, 0.0) / 2;
        const double fanAngle =
            geometry.fan ? 2 * std::atan(-geometry.position(0) / geometry.fan->sourceDetector) : 0;
        const double width = std::max(-missing, 0.0) + std::abs(fanAngle);
        const Vector angles =
            evenAngles(30, (last + halfGap) / radiansPerDegree, (last + halfGap - width) / radiansPerDegree);
        return matchOppositeRays(reader, geometry, angles, halfGap + roundingOfAngles);
    }
    const std::optional<double> offset = followCentreOfMass(sinogram, geometry, shadow.value_or(Shadow{0, bins}));
    return {offset.value_or(0), offset && suitsCentreOfMass && reader.span() > 120 * radiansPerDegree};
}

}  // namespace ipmscope
