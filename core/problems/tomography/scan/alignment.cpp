#include "core/problems/tomography/scan/alignment.hpp"

#include <Eigen/QR>

#include "core/problems/tomography/scan/extent.hpp"
#include "core/problems/tomography/scan/robust.hpp"
#include "core/problems/tomography/scan/rotation_axis.hpp"

namespace ipmscope {
namespace {

/// By the cubic of Catmull and Rom, which blurs less than a straight line. The ends go on at their level.
void shiftView(ConstSpan view, double shift, Span shifted) {
    const double whole = std::floor(shift);
    const double t = shift - whole;
    const std::array weights{t * (t * (2 - t) - 1) / 2, (t * t * (3 * t - 5) + 2) / 2,
                             t * (t * (4 - 3 * t) + 1) / 2, t * t * (t - 1) / 2};
    const std::ptrdiff_t last = std::ssize(view) - 1;
    for (std::size_t bin = 0; bin < view.size(); ++bin) {
        std::ptrdiff_t at = static_cast<std::ptrdiff_t>(bin) + static_cast<std::ptrdiff_t>(whole) - 1;
        shifted[bin] = 0;
        for (const double weight : weights)
            shifted[bin] += weight * view[static_cast<std::size_t>(std::clamp<std::ptrdiff_t>(at++, 0, last))];
    }
}

/// What is left of a path after its least-squares fit by the constant, and by so many harmonics of the angle.
Vector beyondHarmonics(Vector path, const Geometry& geometry, Eigen::Index harmonics) {
    Eigen::MatrixXd basis(std::ssize(path), 1 + 2 * harmonics);
    const Eigen::Map<const Eigen::ArrayXd> angles(geometry.angles.data(), basis.rows());
    basis.col(0).setOnes();
    for (Eigen::Index k = 1; k <= harmonics; ++k) {
        basis.col(2 * k - 1) = (static_cast<double>(k) * angles).cos();
        basis.col(2 * k) = (static_cast<double>(k) * angles).sin();
    }
    Eigen::Map<Eigen::VectorXd> values(path.data(), basis.rows());
    const Eigen::VectorXd fit = basis * basis.colPivHouseholderQr().solve(values);
    values -= fit;
    return path;
}

/// The shadow of the centre of mass is a sinusoid, to which a fan's perspective adds a little of the next two
/// harmonics. Empty if a view has no mass.
Vector shiftsOfCentreOfMass(ConstSpan sinogram, const Geometry& geometry, const DetectorEnds& ends) {
    const std::size_t bins = geometry.bins;
    Vector levels;
    for (std::size_t view = 0; view < geometry.angles.size(); ++view)
        levels.push_back(ends.airOf(view).value_or(0));
    // A view's own level of air is noisy, and has the leverage of the whole detector.
    const bool hasAirLevel = deviationOf(levels) > 2 * ends.noise;
    Vector path;
    for (std::size_t view = 0; view < geometry.angles.size(); ++view) {
        double mass = 0;
        double moment = 0;
        for (std::size_t bin = 0; bin < bins; ++bin) {
            const double value = sinogram[view * bins + bin] - (hasAirLevel ? levels[view] : 0);
            mass += value;
            moment += value * static_cast<double>(bin);
        }
        if (!(moment > 0 && moment < mass * static_cast<double>(bins))) return {};
        path.push_back(moment / mass);
    }
    return beyondHarmonics(std::move(path), geometry, geometry.fan ? 3 : 1);
}

/// How far `view` lies beyond `other`, by Gauss and Newton from no shift.
double shiftBetween(ConstSpan other, ConstSpan view) {
    constexpr int mostSteps = 20;
    constexpr double finest = 0.01;
    const auto bins = static_cast<double>(view.size());
    Vector moved(view.begin(), view.end());
    double shift = 0;
    for (int k = 0; k < mostSteps; ++k) {
        const auto margin = static_cast<std::size_t>(std::ceil(std::abs(shift))) + 2;
        double slopes = 0;
        double products = 0;
        for (std::size_t bin = margin; bin + margin < view.size(); ++bin) {
            const double slope = (moved[bin + 1] - moved[bin - 1] + other[bin + 1] - other[bin - 1]) / 4;
            slopes += slope * slope;
            products += slope * (other[bin] - moved[bin]);
        }
        if (!(slopes > 0)) break;
        shift = std::clamp(shift + products / slopes, -bins / 4, bins / 4);
        if (std::abs(products / slopes) < finest) break;
        shiftView(view, shift, moved);
    }
    return shift;
}

/// For an object that has no centre of mass in view, each view is matched to the one before. The slow part of that
/// path is the object's own turning.
Vector shiftsBetweenNeighbours(ConstSpan sinogram, const Geometry& geometry) {
    const std::size_t bins = geometry.bins;
    const std::vector<std::size_t> byAngle = risingOrder(geometry.angles);
    Vector path(byAngle.size());
    Vector before = smoothedAlongDetector(sinogram.subspan(byAngle[0] * bins, bins), bins);
    for (std::size_t k = 1; k < byAngle.size(); ++k) {
        Vector view = smoothedAlongDetector(sinogram.subspan(byAngle[k] * bins, bins), bins);
        path[byAngle[k]] = path[byAngle[k - 1]] + shiftBetween(before, view);
        before = std::move(view);
    }
    // Errors add up along the path, so it does not close after a turn: the harmonics are those of twice its span.
    Geometry slow = geometry;
    const double span = geometry.angles[byAngle.back()] - geometry.angles[byAngle.front()];
    scale(std::numbers::pi / span, slow.angles);
    return beyondHarmonics(std::move(path), slow, span > 1.5 * std::numbers::pi ? 6 : 3);
}

}  // namespace

double axisApart(ConstSpan first, ConstSpan second, const Geometry& geometry) {
    const AxisEstimate ofFirst = findRotationAxis(first, geometry);
    const AxisEstimate ofSecond = findRotationAxis(second, geometry);
    const double apart = ofSecond.offset - ofFirst.offset;
    // Noise and hardening move an estimate by less.
    constexpr double leastApart = 0.4;
    return ofFirst.trustworthy && ofSecond.trustworthy && std::abs(apart) >= leastApart ? apart : 0;
}

Vector shiftedViews(ConstSpan sinogram, std::size_t bins, ConstSpan shifts) {
    Vector shifted(sinogram.begin(), sinogram.end());
    for (std::size_t view = 0; view < shifts.size(); ++view)
        shiftView(sinogram.subspan(view * bins, bins), shifts[view], Span(shifted).subspan(view * bins, bins));
    return shifted;
}

double unsteadiness(ConstSpan sinogram, const Geometry& geometry, ConstSpan shifts) {
    constexpr std::size_t mostViews = 200;
    const std::size_t bins = geometry.bins;
    const std::vector<std::size_t> byAngle = risingOrder(geometry.angles);
    // Smooth, or the noise that a shift averages away would pass for a gain.
    const auto viewAt = [&](std::size_t place) {
        const std::size_t view = byAngle[place];
        const ConstSpan shift = shifts.empty() ? shifts : shifts.subspan(view, 1);
        return smoothedAlongDetector(shiftedViews(sinogram.subspan(view * bins, bins), bins, shift), bins);
    };
    double differences = 0;
    double squares = 0;
    for (std::size_t k = 1; k + 1 < byAngle.size(); k += 1 + byAngle.size() / mostViews) {
        const double before = geometry.angles[byAngle[k - 1]];
        const double gap = geometry.angles[byAngle[k + 1]] - before;
        const double share = gap > 0 ? (geometry.angles[byAngle[k]] - before) / gap : 0.5;
        Vector view = viewAt(k);
        squares += dot(view, view);
        addScaled(share - 1, viewAt(k - 1), view);
        differences += addScaledAndSquare(-share, viewAt(k + 1), view);
    }
    return squares > 0 ? std::sqrt(differences / squares) : 0;
}

Vector findShifts(ConstSpan sinogram, const Geometry& geometry, const DetectorEnds& ends) {
    constexpr std::size_t leastSize = 16;
    if (geometry.angles.size() < leastSize || geometry.bins < leastSize || ends.contrast <= 3 * ends.noise)
        return {};
    // Jitter itself takes a snug object to the edge now and then.
    constexpr double seldom = 0.1;
    const bool isInView = ends.coveredShare(0) + ends.coveredShare(1) < 2 * seldom && !ends.isEnclosed();
    Vector shifts = isInView ? shiftsOfCentreOfMass(sinogram, geometry, ends) : Vector();
    double left = shifts.empty() ? infinity : unsteadiness(sinogram, geometry, shifts);
    // The centre of mass also follows a slow drift, so it gives way only to what is clearly steadier.
    constexpr double clearly = 0.8;
    Vector matched = shiftsBetweenNeighbours(sinogram, geometry);
    if (const double other = unsteadiness(sinogram, geometry, matched); other < clearly * left) {
        shifts = std::move(matched);
        left = other;
    }
    constexpr double mostGrowth = 1.02;
    return left <= mostGrowth * unsteadiness(sinogram, geometry) ? shifts : Vector();
}

}  // namespace ipmscope
