#include "core/problems/tomography/doubts/other_readings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/problems/tomography/doubts/rough_fit.hpp"
#include "core/problems/tomography/scan/extent.hpp"
#include "core/problems/tomography/scan/rotation_axis.hpp"

namespace ipmscope {
namespace {

// Rough misfits, between what clean and misread scans gave.

/// Below the first no other reading is tried, and one that leaves more than the second is no better.
constexpr double suspectMisfit = 0.015;
constexpr double mostOfOther = 0.06;
/// Another reading must leave less than this share.
constexpr double otherShare = 0.7;
/// Transposed, any smooth scan looks like part of something wide, which a coarse image explains fairly well.
constexpr double transposedShare = 0.4;

class OtherReadings {
public:
    OtherReadings(const ScanAsRead& scan, double misfit, double toBeat)
        : scan_(scan),
          geometry_(scan.geometry),
          misfit_(misfit),
          least_(std::min({otherShare * misfit, mostOfOther, toBeat})) {}

    std::optional<Doubt> best() {
        tryAxis();
        tryTransposed();
        trySpans();
        if (geometry_.fan) tryReversed();
        // With a free distance, a fan explains other faults in part.
        if (!geometry_.fan && !best_ && coversFullTurn(geometry_)) tryFans();
        if (!best_) tryNearbySpans();
        return best_;
    }

private:
    bool usesRange() const { return scan_.options.angleRange.has_value(); }

    void consider(ConstSpan sinogram, const Geometry& other, const Options& remedy, const std::string& remark = {},
                  double share = otherShare) {
        const double misfit = misfitWithOwnAxis(sinogram, other);
        if (!(misfit < std::min(least_, share * misfit_))) return;
        least_ = misfit;
        best_ = {Doubt::Kind::OtherReading,
                 fmt::format("A coarse image leaves {:.1f}% of the scan unexplained beyond its noise, but {:.1f}% "
                             "if it is read another way.{}",
                             100 * misfit_, 100 * misfit, remark.empty() ? "" : " " + remark),
                 remedy};
    }

    void tryAxis() {
        if (std::abs(findRotationAxis(scan_.sinogram, geometry_).offset - geometry_.axisOffset) > 1)
            consider(scan_.sinogram, geometry_, {{"axis-offset", "auto"}});
    }

    void tryTransposed() {
        const std::size_t views = geometry_.angles.size();
        const bool isWhole = scan_.views.back() + 1 == views;
        if (!isWhole || (!usesRange() && views != geometry_.bins) || scan_.options.axes || scan_.options.crop)
            return;
        Geometry turned = geometry_;
        turned.bins = views;
        const double start = geometry_.angles.front() / radiansPerDegree;
        const double step = (geometry_.angles.back() / radiansPerDegree - start) / static_cast<double>(views - 1);
        if (usesRange())
            turned.angles = evenAngles(geometry_.bins, start, start + step * static_cast<double>(views));
        const Array read{{views, geometry_.bins}, {scan_.sinogram.begin(), scan_.sinogram.end()}};
        consider(read.transposed().values, turned,
                 {{"layout", wordOf(scan_.options.hasAnglesFirst() ? SinogramLayout::DetectorsFirst
                                                                   : SinogramLayout::AnglesFirst)}},
                 {}, transposedShare);
    }

    Geometry stretched(double factor) const {
        Geometry other = geometry_;
        for (double& angle : other.angles) angle = std::lerp(geometry_.angles.front(), angle, factor);
        return other;
    }

    void trySpans() {
        if (!usesRange()) return;
        const Vector range = scan_.options.endsOfRange();
        const double given = range[1] - range[0];
        const double halfTurn = std::copysign(scan_.options.isInRadians() ? std::numbers::pi : 180, given);
        for (const double span : {halfTurn, 2 * halfTurn}) {
            if (span != given)
                consider(scan_.sinogram, stretched(span / given),
                         {{"angle-range", fmt::format("{:g}:{:g}", range[0], range[0] + span)}});
        }
    }

    /// Walks to longer or shorter spans for as long as they fit better.
    void tryNearbySpans() {
        if (!usesRange()) return;
        constexpr double step = 0.04;
        constexpr int mostSteps = 6;
        std::pair best(misfit_, 1.0);
        for (const int direction : {1, -1}) {
            for (int k = 1; k <= mostSteps; ++k) {
                const double factor = 1 + direction * k * step;
                const double misfit = misfitWithOwnAxis(scan_.sinogram, stretched(factor));
                if (!(misfit < best.first)) break;
                best = {misfit, factor};
            }
        }
        if (best.second == 1) return;
        const double degrees =
            (geometry_.angles.back() - geometry_.angles.front()) / radiansPerDegree * best.second;
        // The scan tells its span too roughly for a remedy.
        consider(scan_.sinogram, stretched(best.second), {},
                 fmt::format("That way its angles span about {:.0f}°; check --angle-range.",
                             5 * std::round(std::abs(degrees) / 5)));
    }

    /// In a parallel beam that only mirrors the image.
    void tryReversed() {
        const Turn opposite = scan_.options.turn == Turn::Reversed ? Turn::Forward : Turn::Reversed;
        consider(scan_.sinogram, stretched(-1), {{"turn", wordOf(opposite)}});
    }

    void tryFans() {
        const double width = static_cast<double>(geometry_.bins) * geometry_.binSize;
        for (const double widthsAway : {1.5, 3.0}) {
            for (const double direction : {1, -1}) {
                Geometry other = stretched(direction);
                other.fan = {widthsAway * width, widthsAway * width};
                consider(scan_.sinogram, other, {},
                         "That way is a fan beam; give --source-origin and --source-detector.");
            }
        }
    }

    const ScanAsRead& scan_;
    const Geometry& geometry_;
    double misfit_;
    double least_;
    std::optional<Doubt> best_;
};

}  // namespace

std::optional<Doubt> betterReading(const ScanAsRead& scan, double misfit, double toBeat) {
    return misfit > suspectMisfit ? OtherReadings(scan, misfit, toBeat).best() : std::nullopt;
}

}  // namespace ipmscope
