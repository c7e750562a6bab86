#include "core/problems/tomography/scan/rotation_axis.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/problems/tomography/scan/extent.hpp"
#include "core/problems/tomography/scan/robust.hpp"
#include "core/problems/tomography/scan/sinogram_reader.hpp"

namespace ipmscope {
namespace {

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
            const double tilt = geometry.fan ? geometry.fan->angleAt(geometry.position(bin)) : 0;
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
    return {best.second, best.first < mostMismatch, best.first};
}

/// The bins that the object ever shades, and the air beside them, which may slope.
struct Shadow {
    std::size_t first = 0;
    std::size_t end = 0;
    Vector air;
};

/// Absent if the object runs over the detector's edge. `noise` is that of the smooth sinogram.
std::optional<Shadow> shadowOf(ConstSpan smooth, std::size_t bins, double noise) {
    Vector highest(bins, -infinity);
    for (std::size_t k = 0; k < smooth.size(); ++k) highest[k % bins] = std::max(highest[k % bins], smooth[k]);
    const auto [least, most] = std::ranges::minmax(smooth);
    constexpr double faintestShadow = 0.1;
    // From the lowest reading of the air to its highest, in deviations.
    constexpr double spreadOfNoise = 9;
    const double threshold =
        std::max(std::max(least, 0.0) + faintestShadow * (most - least), least + spreadOfNoise * noise);
    if (std::max(highest[1], highest[bins - 2]) > threshold || threshold >= most) return std::nullopt;

    Shadow shadow{1, bins - 1, Vector(bins)};
    while (shadow.first + 1 < shadow.end && highest[shadow.first + 1] <= threshold) ++shadow.first;
    while (shadow.first + 1 < shadow.end && highest[shadow.end - 2] <= threshold) --shadow.end;
    // Faint parts may reach further out, so only the outer quarters of the margins count as air.
    shadow.first = (shadow.first + 3) / 4;
    shadow.end = (shadow.end + 3 * bins) / 4;
    const Vector mean = meanView(smooth, bins);
    const double left = meanOf(ConstSpan(mean).first(shadow.first));
    const double right = meanOf(ConstSpan(mean).subspan(shadow.end));
    const double span = static_cast<double>(shadow.end + bins - shadow.first) / 2;
    for (std::size_t bin = 0; bin < bins; ++bin)
        shadow.air[bin] =
            std::lerp(left, right, (static_cast<double>(bin) - static_cast<double>(shadow.first - 1) / 2) / span);
    return shadow;
}

/// The mass of each reading: what it has above the air, anywhere in the shadow.
Vector massInShadow(ConstSpan sinogram, const Shadow& shadow) {
    Vector mass(sinogram.size());
    for (std::size_t k = 0; k < mass.size(); ++k) {
        const std::size_t bin = k % shadow.air.size();
        if (bin >= shadow.first && bin < shadow.end) mass[k] = sinogram[k] - shadow.air[bin];
    }
    return mass;
}

/// The same only where it is plainly the object's. That loses faint parts, but spares a small object the leverage
/// of all the air around it.
Vector massInOutline(Vector mass, std::size_t bins, double noise) {
    const Vector smooth = smoothedAlongDetector(mass, bins);
    constexpr double faintestOutline = 0.03;
    const double threshold = std::max(faintestOutline * std::ranges::max(smooth), 3 * noise);
    for (std::size_t k = 0; k < mass.size(); ++k) {
        if (smooth[k] <= threshold) mass[k] = 0;
    }
    return mass;
}

/// The centre of mass goes round the axis, so in a parallel beam its shadow is offset + a·cos + b·sin.
std::optional<double> followCentreOfMass(ConstSpan masses, const Geometry& geometry) {
    const std::size_t bins = geometry.bins;
    Eigen::Matrix3d normalMatrix = Eigen::Matrix3d::Zero();
    Eigen::Vector3d rhs = Eigen::Vector3d::Zero();
    for (std::size_t k = 0; k < geometry.angles.size(); ++k) {
        double mass = 0;
        double moment = 0;
        for (std::size_t bin = 0; bin < bins; ++bin) {
            mass += masses[k * bins + bin];
            moment += masses[k * bins + bin] * (static_cast<double>(bin) - static_cast<double>(bins - 1) / 2);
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

/// Only the rays near the seam, between the last projection and the mirrored first, are there to go by in half a
/// turn. Absent if the arc is shorter.
std::optional<AxisEstimate> matchAtSeam(const SinogramReader& reader, const Geometry& geometry) {
    const double missing = std::numbers::pi - reader.span();
    // A range without its last angle misses one step of half a turn.
    constexpr double mostMissingSteps = 1.5;
    constexpr double roundingOfAngles = 1e-9;
    if (missing >= mostMissingSteps * reader.step()) return std::nullopt;
    const double last = std::ranges::max(geometry.angles);
    const double halfGap = std::max(missing, 0.0) / 2;
    const double fanAngle = geometry.fan ? 2 * geometry.fan->angleAt(-geometry.position(0)) : 0;
    const double width = std::max(-missing, 0.0) + std::abs(fanAngle);
    const Vector angles = evenAngles(width > 0 ? 30 : 1, (last + halfGap) / radiansPerDegree,
                                     (last + halfGap - width) / radiansPerDegree);
    return matchOppositeRays(reader, geometry, angles, halfGap + roundingOfAngles);
}

/// Uneven air misleads the whole mass, faint parts the outline's, and noise the seam. So two of them must agree.
AxisEstimate agreedAmong(double ofWhole, double ofOutline, const std::optional<AxisEstimate>& seam,
                         std::size_t bins) {
    constexpr double close = 0.15;
    const double near = std::max(1.0, static_cast<double>(bins) / 300);
    const double apart = std::abs(ofWhole - ofOutline);
    if (apart < close) return {(ofWhole + ofOutline) / 2, true};
    if (!seam) return {ofOutline, apart < near};
    const double middle = medianOf({ofWhole, ofOutline, seam->offset});
    const double nearest = std::min({apart, std::abs(ofWhole - seam->offset), std::abs(ofOutline - seam->offset)});
    // A hardening beam misleads both masses alike, so a seam that matches closely has as much say as they.
    constexpr double closeMatch = 2e-3;
    if (seam->mismatch < closeMatch && std::abs(seam->offset - middle) < near)
        return {(middle + seam->offset) / 2, true};
    return {middle, nearest < near};
}

/// Half a turn has its axis near the middle, which is a better guess than a poor one far from it.
AxisEstimate unlessWild(const AxisEstimate& estimate, std::size_t bins) {
    return estimate.trustworthy || std::abs(estimate.offset) <= static_cast<double>(bins) / 10 ? estimate
                                                                                               : AxisEstimate();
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
    const double first = std::ranges::min(geometry.angles);

    constexpr double ampleOverlap = 20 * radiansPerDegree;
    if (const double overlap = reader.span() - std::numbers::pi; overlap > ampleOverlap) {
        const Vector angles = evenAngles(60, first / radiansPerDegree, (first + overlap) / radiansPerDegree);
        return matchOppositeRays(reader, geometry, angles, 0);
    }

    // What the smoothing leaves of the noise, with an allowance for a detector that blurs.
    const double noise = 0.6 * noiseOf(sinogram, bins);
    const std::optional<Shadow> shadow = shadowOf(smooth, bins, noise);
    const std::optional<AxisEstimate> seam = matchAtSeam(reader, geometry);
    const bool suitsCentreOfMass = shadow && !geometry.fan;
    if (!suitsCentreOfMass && seam) return unlessWild(*seam, bins);
    const Vector mass = massInShadow(sinogram, shadow.value_or(Shadow{0, bins, Vector(bins)}));
    const std::optional<double> ofWhole = followCentreOfMass(mass, geometry);
    const std::optional<double> ofOutline = followCentreOfMass(massInOutline(mass, bins, noise), geometry);
    constexpr double leastArc = 120 * radiansPerDegree;
    if (!ofWhole || !ofOutline || !suitsCentreOfMass || reader.span() <= leastArc)
        return seam.value_or(AxisEstimate{ofWhole.value_or(0), false});
    return unlessWild(agreedAmong(*ofWhole, *ofOutline, seam, bins), bins);
}

}  // namespace ipmscope
