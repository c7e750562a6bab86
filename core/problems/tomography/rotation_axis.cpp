#include "core/problems/tomography/rotation_axis.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/linalg/factorisation.hpp"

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

/// Interpolation averages noise most halfway between bins, which would attract the search; smooth data do not care.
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

/// A line that was measured from both ends must read the same. Finds the offset at which the two agree best.
double matchOppositeRays(const SinogramReader& reader, Geometry geometry, const Vector& angles, double reach) {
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

    double best = 0;
    double radius = 0.4 * static_cast<double>(geometry.bins);
    for (int steps = 64; radius > 0.01; radius /= steps, steps = 4) {
        Vector offsets;
        for (int k = -steps; k <= steps; ++k) offsets.push_back(best + radius * k / steps);
        Vector mismatches(offsets.size());
        std::ranges::transform(offsets, mismatches.begin(), mismatch);
        best = offsets[static_cast<std::size_t>(std::ranges::min_element(mismatches) - mismatches.begin())];
    }
    return best;
}

/// The centre of mass goes round the axis, so its shadow is offset + a·cos + b·sin.
std::optional<double> followCentreOfMass(ConstSpan sinogram, const Geometry& geometry, double air) {
    const std::size_t bins = geometry.bins;
    // The distance from the source to the axis, in bins at the axis.
    const double distance = geometry.fan ? geometry.fan->sourceDetector / geometry.binSize : infinity;
    Vector fit(3);
    for (int round = 0; round < (geometry.fan ? 8 : 1); ++round) {
        std::vector<Triplet> normalMatrix;
        Vector rightHandSide(3);
        for (std::size_t k = 0; k < geometry.angles.size(); ++k) {
            double mass = 0;
            double moment = 0;
            for (std::size_t bin = 0; bin < bins; ++bin) {
                mass += sinogram[k * bins + bin] - air;
                moment += (sinogram[k * bins + bin] - air) *
                          (static_cast<double>(bin) - static_cast<double>(bins - 1) / 2);
            }
            if (!(mass > 0)) continue;
            const double cosine = std::cos(geometry.angles[k]);
            const double sine = std::sin(geometry.angles[k]);
            const double zoom = 1 / (1 + (fit[2] * cosine - fit[1] * sine) / distance);
            const Vector basis{1, zoom * cosine, zoom * sine};
            addScaled(moment / mass, basis, rightHandSide);
            for (std::size_t i = 0; i < 3; ++i) {
                for (std::size_t j = 0; j <= i; ++j) normalMatrix.emplace_back(i, j, basis[i] * basis[j]);
            }
        }
        SparseLdlt ldlt;
        if (!ldlt.factor(3, normalMatrix)) return std::nullopt;
        ldlt.solve(rightHandSide);
        fit = rightHandSide;
    }
    return std::abs(fit[0]) < static_cast<double>(bins) / 2 ? std::optional(fit[0]) : std::nullopt;
}

}  // namespace

AxisEstimate findRotationAxis(ConstSpan sinogram, const Geometry& geometry) {
    const std::size_t count = geometry.angles.size();
    const std::size_t bins = geometry.bins;
    const auto [least, most] = std::ranges::minmax(sinogram);
    if (count < 3 || bins < 8 || least == most) return {};
    const Vector smooth = smoothedAlongDetector(sinogram, bins);
    const SinogramReader reader(smooth, geometry);
    if (reader.span() == 0) return {};
    const auto [first, last] = std::ranges::minmax(geometry.angles);

    if (const double overlap = reader.span() - std::numbers::pi; overlap > 20 * radiansPerDegree) {
        const Vector angles = evenAngles(60, first / radiansPerDegree, (first + overlap) / radiansPerDegree);
        return {matchOppositeRays(reader, geometry, angles, 0), true};
    }

    double air = 0;
    double highestEdge = -infinity;
    for (std::size_t k = 0; k < count; ++k) {
        air += (smooth[k * bins + 1] + smooth[(k + 1) * bins - 2]) / static_cast<double>(2 * count);
        highestEdge = std::max({highestEdge, smooth[k * bins + 1], smooth[(k + 1) * bins - 2]});
    }
    const bool isCutOff = highestEdge - std::max(least, 0.0) > 0.1 * (most - least);
    const double missing = std::numbers::pi - reader.span();
    if (isCutOff && missing < 1.5 * reader.step()) {
        // Only the seam between the last projection and the mirrored first is left to go by.
        const double halfGap = std::max(missing, 0.0) / 2;
        return {matchOppositeRays(reader, geometry, {last + halfGap}, halfGap + 1e-9), true};
    }
    const std::optional<double> offset = followCentreOfMass(sinogram, geometry, isCutOff ? 0 : air);
    return {offset.value_or(0), offset && !isCutOff && reader.span() > 120 * radiansPerDegree};
}

}  // namespace ipmscope
