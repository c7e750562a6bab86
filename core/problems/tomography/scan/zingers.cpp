#include "core/problems/tomography/scan/zingers.hpp"

#include <array>

#include "core/problems/tomography/scan/ray_noise.hpp"
#include "core/problems/tomography/scan/robust.hpp"

namespace ipmscope {
namespace {

/// In deviations of the noise, and in log data.
constexpr double dipDeviations = 6;
constexpr double leastDip = 0.03;
/// A bright fringe along an edge does not go this far below zero.
constexpr double beyondFringes = 0.3;

/// The readings around one, in views that are sorted by angle and mirrored at the borders.
class Surroundings {
public:
    Surroundings(ConstSpan sinogram, std::size_t bins, const std::vector<std::size_t>& byAngle, std::size_t place,
                 std::size_t bin)
        : sinogram_(sinogram), bins_(bins), byAngle_(byAngle), place_(place), bin_(bin) {}

    double at(int views, int bins) const {
        return sinogram_[byAngle_[mirrored(place_, views, byAngle_.size())] * bins_ + mirrored(bin_, bins, bins_)];
    }

    std::array<double, 8> sortedRing() const {
        std::array ring{at(-1, -1), at(-1, 0), at(-1, 1), at(0, -1), at(0, 1), at(1, -1), at(1, 0), at(1, 1)};
        std::ranges::sort(ring);
        return ring;
    }

    /// Of the two readings to either side.
    double secondLowestAlong(int views, int bins) const {
        std::array line{at(-2 * views, -2 * bins), at(-views, -bins), at(views, bins), at(2 * views, 2 * bins)};
        std::ranges::sort(line);
        return line[1];
    }

private:
    static std::size_t mirrored(std::size_t index, int step, std::size_t count) {
        const auto last = static_cast<std::ptrdiff_t>(count) - 1;
        return static_cast<std::size_t>(last -
                                        std::abs(last - std::abs(static_cast<std::ptrdiff_t>(index) + step)));
    }

    ConstSpan sinogram_;
    std::size_t bins_;
    const std::vector<std::size_t>& byAngle_;
    std::size_t place_;
    std::size_t bin_;
};

}  // namespace

std::vector<Zinger> findZingers(ConstSpan sinogram, const Geometry& geometry) {
    const std::size_t bins = geometry.bins;
    if (bins < 3 || geometry.angles.size() < 3) return {};
    const RayNoise noise(sinogram, bins);
    const double leastMargin = leastDip + dipDeviations * noise.usual;
    const std::vector<std::size_t> byAngle = risingOrder(geometry.angles);
    std::vector<Zinger> zingers;
    for (std::size_t place = 0; place < byAngle.size(); ++place) {
        for (std::size_t bin = 0; bin < bins; ++bin) {
            const std::size_t ray = byAngle[place] * bins + bin;
            const double value = sinogram[ray];
            const Surroundings around(sinogram, bins, byAngle, place, bin);
            if (value > -beyondFringes && value > std::max(around.at(0, -1), around.at(0, 1)) - leastMargin)
                continue;
            const std::array ring = around.sortedRing();
            const double expected = (ring[3] + ring[4]) / 2;
            const double margin = leastDip + dipDeviations * noise.at(expected);
            // One neighbour may have been hit too. A gap in the object goes on into the views on both sides.
            const bool standsAlone = value < ring[1] - margin - (ring[5] - ring[1]) / 2;
            const bool outshinesBeam = value < -leastMargin;
            // Where the readings are steep, or several were hit, only that tells. A hot bin or view is a line.
            const bool isHit = outshinesBeam && value < -beyondFringes &&
                               value < std::min(around.secondLowestAlong(1, 0), around.secondLowestAlong(0, 1)) -
                                           std::max(leastMargin, beyondFringes);
            if (standsAlone || isHit) zingers.push_back({ray, expected, outshinesBeam});
        }
    }
    return zingers;
}

double sizeOf(const std::vector<Zinger>& zingers, ConstSpan sinogram) {
    double squares = 0;
    for (const Zinger& zinger : zingers) squares += std::pow(zinger.expected - sinogram[zinger.ray], 2);
    return std::sqrt(squares);
}

}  // namespace ipmscope
