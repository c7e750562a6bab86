#include "core/problems/tomography/frames/detector_shape.hpp"

#include <fmt/format.h>

#include <complex>

#include "core/problems/tomography/scan/extent.hpp"
#include "core/problems/tomography/scan/robust.hpp"

namespace ipmscope {
namespace {

using Complex = std::complex<double>;

/// Of the moments that are looked at, and of their harmonics along the turn.
constexpr std::size_t momentOrders = 5;
constexpr std::size_t turnHarmonics = momentOrders + 12;

/// Each view's share of the turn.
Vector sharesOfTurn(const Vector& angles) {
    constexpr double turn = 2 * std::numbers::pi;
    std::vector<std::pair<double, std::size_t>> sorted(angles.size());
    for (std::size_t k = 0; k < angles.size(); ++k)
        sorted[k] = {angles[k] - turn * std::floor(angles[k] / turn), k};
    std::ranges::sort(sorted);
    Vector shares(angles.size());
    for (std::size_t k = 0; k < sorted.size(); ++k) {
        const auto& next = sorted[(k + 1) % sorted.size()];
        const double gap = next.first - sorted[k].first + (k + 1 == sorted.size() ? turn : 0);
        shares[sorted[k].second] += gap / 2;
        shares[next.second] += gap / 2;
    }
    return shares;
}

/// Helgason's and Ludwig's condition: the k-th moment of any object's parallel projections has no harmonic above
/// the k-th. A stretch along the radii brings in the harmonic k + 2, while those far above it show only the noise.
class TurnMoments {
public:
    /// Of the readings to this power.
    TurnMoments(ConstSpan sinogram, const Geometry& geometry, int power)
        : bins_(geometry.bins), harmonics_(turnHarmonics * bins_) {
        const Vector shares = sharesOfTurn(geometry.angles);
        for (std::size_t view = 0; view < shares.size(); ++view) {
            for (std::size_t m = 0; m < turnHarmonics; ++m) {
                const Complex wave = std::polar(shares[view], static_cast<double>(m) * geometry.angles[view]);
                for (std::size_t bin = 0; bin < bins_; ++bin) {
                    const double value = sinogram[view * bins_ + bin];
                    harmonics_[m * bins_ + bin] += wave * (power == 2 ? value * value : value);
                }
            }
        }
    }

    /// The harmonic k + `excess` of each moment k, over the rays within `reach` of the detector's central one.
    std::vector<Complex> beyond(std::size_t excess, const Geometry& geometry, double reach) const {
        const auto sineAt = [&](double position) {
            return std::sin(geometry.fan->angleAt(position)) / std::sin(geometry.fan->angleAt(reach));
        };
        std::vector<Complex> moments(momentOrders);
        for (std::size_t bin = 0; bin < bins_; ++bin) {
            const double u = geometry.position(bin);
            if (std::abs(u) > reach) continue;
            const double t = sineAt(u);
            const double width = sineAt(u + geometry.binSize / 2) - sineAt(u - geometry.binSize / 2);
            // Legendre's polynomials, in which the noise of each moment is the same, and apart from the others'.
            std::pair<double, double> legendre(0, 1);
            for (std::size_t k = 0; k < momentOrders; ++k) {
                const auto order = static_cast<double>(k);
                const Complex turned = std::polar(1.0, -static_cast<double>(k + excess) * geometry.fan->angleAt(u));
                moments[k] += std::sqrt(2 * order + 1) * legendre.second * width * turned *
                              harmonics_[(k + excess) * bins_ + bin];
                legendre = {legendre.second,
                            ((2 * order + 1) * t * legendre.second - order * legendre.first) / (order + 1)};
            }
        }
        return moments;
    }

private:
    std::size_t bins_;
    std::vector<Complex> harmonics_;
};

double realProduct(const std::vector<Complex>& a, const std::vector<Complex>& b) {
    double sum = 0;
    for (std::size_t k = 0; k < a.size(); ++k) sum += (a[k] * std::conj(b[k])).real();
    return sum;
}

}  // namespace

std::optional<Doubt> doubtOfDetectorShape(ConstSpan sinogram, const Geometry& geometry) {
    if (!geometry.fan || geometry.angles.size() < 3 * turnHarmonics || !coversFullTurn(geometry))
        return std::nullopt;
    const Fan& fan = *geometry.fan;
    const double halfWidth = std::min(-geometry.position(0), geometry.position(geometry.bins - 1));
    // In a narrower fan the two shapes differ by less than a third of a bin.
    const double edge = halfWidth / fan.sourceDetector;
    if (halfWidth * edge * edge < geometry.binSize || edge >= std::numbers::pi / 2) return std::nullopt;
    const DetectorEnds ends(sinogram, geometry.bins);
    if (ends.coveredShare(0) + ends.coveredShare(1) > 0) return std::nullopt;
    // Air adds only noise. The margin is for faint parts, and for rays that slant.
    const double reach = std::min(halfWidth, 1.25 * Extent(sinogram, geometry).radius * geometry.magnification());
    if (!(reach > 0)) return std::nullopt;

    const TurnMoments plain(sinogram, geometry, 1);
    const TurnMoments squared(sinogram, geometry, 2);
    // A hardening beam breaks the condition too, so as much of the squares is added as mends most.
    const auto breachWith = [&](bool isArc) {
        Geometry tried = geometry;
        tried.fan->isArc = isArc;
        const std::vector<Complex> breach = plain.beyond(2, tried, reach);
        const std::vector<Complex> mending = squared.beyond(2, tried, reach);
        const double shared = std::min(realProduct(breach, mending), 0.0);
        return realProduct(breach, breach) - (shared < 0 ? shared * shared / realProduct(mending, mending) : 0);
    };
    double noise = 0;
    for (const std::size_t excess : {6U, 8U, 10U, 12U}) {
        const std::vector<Complex> far = plain.beyond(excess, geometry, reach);
        noise += realProduct(far, far) / 4;
    }
    const double own = breachWith(fan.isArc);
    const double other = breachWith(!fan.isArc);
    // By chance, noise would have to be over four deviations off.
    if (!(own - other > 2 * noise && other < 0.4 * own)) return std::nullopt;
    return Doubt{Doubt::Kind::OtherReading,
                 fmt::format("The views fit one object clearly better if the detector is {}.",
                             fan.isArc ? "flat" : "an arc around the source"),
                 {{"detector", fan.isArc ? "flat" : "arc"}}};
}

}  // namespace ipmscope
