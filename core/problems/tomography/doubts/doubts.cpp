#include "core/problems/tomography/doubts/doubts.hpp"

#include <fmt/format.h>

#include "core/problems/tomography/doubts/other_readings.hpp"
#include "core/problems/tomography/doubts/physical_flaws.hpp"
#include "core/problems/tomography/doubts/rough_fit.hpp"
#include "core/problems/tomography/frames/detector_shape.hpp"
#include "core/problems/tomography/scan/extent.hpp"
#include "core/problems/tomography/scan/mending.hpp"
#include "core/problems/tomography/scan/rings.hpp"
#include "core/problems/tomography/scan/robust.hpp"
#include "core/problems/tomography/scan/rotation_axis.hpp"
#include "core/problems/tomography/scan/zingers.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

// Each threshold lies between what clean and flawed scans gave, simulated and public.

/// A rough misfit above this is a doubt in itself.
constexpr double poorMisfit = 0.1;
/// Shares of the contrast.
constexpr double mostAir = 0.025;
constexpr double mostRing = 0.05;
constexpr double mostRingSpread = 0.005;
constexpr double mostBrightness = 0.06;

class Doubter {
public:
    explicit Doubter(const ScanAsRead& scan, double leastContrast = 0)
        : scan_(scan),
          w_(scan.sinogram),
          geometry_(scan.geometry),
          bins_(geometry_.bins),
          ends_(w_, bins_, leastContrast) {}

    std::vector<Doubt> flaws() const {
        std::vector<Doubt> found;
        const std::optional<Doubt> beam = unevenBeam();
        const std::optional<Doubt> blanks = blankViews();
        // A view without a beam is nothing but starved rays.
        for (const auto& doubt :
             {blanks, beam ? beam : airLevel(), rings(), blanks ? std::nullopt : starvedRaysIn(scan_)}) {
            if (doubt) found.push_back(*doubt);
        }
        return found;
    }

    std::vector<Doubt> doubts() const {
        // All else is judged by the ends.
        if (const auto doubt = shadedEdgesIn(scan_)) return {*doubt};
        if (!ends_.showsObject()) {
            return {{Doubt::Kind::NoObject,
                     fmt::format("No outline of an object rises above the noise, which is {:.2g} in log data. The "
                                 "detector may see only air, or only the inside of something wide. Check --data, "
                                 "or try another --slice.",
                                 ends_.noise)}};
        }
        const double misfit = roughMisfit(w_, geometry_);
        // Read the wrong way, a scan seems to have every other flaw as well. But blank views spoil every reading.
        const std::set<std::size_t> odd = oddViews();
        const bool blanksExplainIt = !odd.empty() && misfitWithout(odd) < misfit / 2;
        const std::optional<Jitter> jitter = odd.empty() ? jitterIn(scan_, ends_) : std::nullopt;
        double toBeat = infinity;
        if (jitter) toBeat = jitter->misfit;
        if (const auto doubt = blanksExplainIt ? std::nullopt : betterReading(scan_, misfit, toBeat))
            return {*doubt};
        if (const auto doubt = jitter ? std::nullopt : doubtOfDetectorShape(w_, geometry_)) return {*doubt};
        if (const auto doubt = coveredOpenBeam()) return {*doubt};
        std::vector<Doubt> found = flaws();
        if (const auto doubt = jitter ? jitter->doubt : axesApartIn(scan_)) found.push_back(*doubt);
        if (found.empty() && misfit <= poorMisfit && !isStarved()) {
            if (const auto doubt = hardeningIn(scan_)) found.push_back(*doubt);
        }
        if (const auto doubt = jitter ? std::nullopt : repeatedView()) found.push_back(*doubt);
        if (usesRange() && scan_.files.has("frame-gap"))
            found.emplace_back(Doubt::Kind::FrameGap, scan_.files.lines("frame-gap").front() +
                                                          " If frames are missing, even spacing puts the rest at "
                                                          "wrong angles; list the true angles in --angle-file.");
        // The coarse image counts starved rays in full.
        if (found.empty() && misfit > poorMisfit && !isStarved()) {
            found.emplace_back(
                Doubt::Kind::PoorFit,
                fmt::format(
                    "A coarse image leaves {:.0f}% of the scan unexplained. Check the angles, --axis-offset, "
                    "--data and the geometry.",
                    100 * misfit));
        }
        return found;
    }

private:
    std::size_t viewCount() const { return geometry_.angles.size(); }
    ConstSpan view(std::size_t index) const { return w_.subspan(index * bins_, bins_); }
    bool isStarved() const {
        if (!isStarved_) isStarved_ = hasStarvedRays(scan_);
        return *isStarved_;
    }
    bool usesRange() const { return scan_.options.angleRange.has_value(); }

    /// Without a flat field the ends stand for the open beam, which they are not if the object slopes into both.
    std::optional<Doubt> coveredOpenBeam() const {
        const bool isGuessed =
            scan_.options.data == DataKind::Counts && !scan_.options.white && !scan_.files.has("white1");
        if (!isGuessed || !ends_.risesFromBothEnds) return std::nullopt;
        return Doubt{Doubt::Kind::CoveredBeam,
                     "The object seems to cover both ends of the detector, so the open beam cannot be read there, "
                     "and the image is too dark. Give --white or --flat-field."};
    }

    /// A lost beam moves a whole view by more than its readings differ, and so does a lost object. A plate that
    /// turns across the detector's edge does not.
    static bool showsOutline(ConstSpan readings, double shift) {
        const Vector values(readings.begin(), readings.end());
        return quantileOf(values, 0.9) - quantileOf(values, 0.1) > std::abs(shift) / 2;
    }

    static bool showsAirAndObject(ConstSpan readings) {
        const Vector values(readings.begin(), readings.end());
        const double air = quantileOf(values, 0.02);
        return std::abs(air) < (quantileOf(values, 0.9) - air) / 4;
    }

    /// The places of the views whose totals stand out. A parallel beam sees the same total in every view, and any
    /// beam nearly the same in neighbouring ones, unless the object runs off the detector; then the median reading
    /// serves.
    std::set<std::size_t> oddViews() const {
        constexpr double mostChange = 0.3;
        constexpr double leastTotal = 0.1;
        constexpr std::size_t reach = 15;
        const bool runsOff = ends_.coveredShare(0) + ends_.coveredShare(1) > 0.1;
        const std::vector<std::size_t> byAngle = risingOrder(geometry_.angles);
        Vector totals;
        for (const std::size_t index : byAngle)
            totals.push_back(runsOff ? medianOf({view(index).begin(), view(index).end()}) : meanOf(view(index)));
        // In a slice of air, the totals are all but zero.
        const double usual = std::max(std::abs(medianOf(totals)), (runsOff ? 1 : leastTotal) * ends_.contrast);
        std::set<std::size_t> odd;
        for (std::size_t k = 0; k < totals.size(); ++k) {
            const bool isAlone =
                std::abs(totals[k] - medianAround(totals, k, reach)) > mostChange * usual + ends_.noise;
            if (!isAlone && std::abs(totals[k]) <= 3 * usual + ends_.noise) continue;
            // Where metal stops the beam, the totals jump by themselves.
            if (isStarved() && showsAirAndObject(view(byAngle[k]))) continue;
            if (!runsOff || !showsOutline(view(byAngle[k]), totals[k] - medianAround(totals, k, reach)))
                odd.insert(byAngle[k]);
        }
        return odd.size() > viewCount() / 3 ? std::set<std::size_t>() : odd;
    }

    double misfitWithout(const std::set<std::size_t>& places) const {
        Geometry rest = geometry_;
        rest.angles.clear();
        Vector w;
        for (std::size_t index = 0; index < viewCount(); ++index) {
            if (places.contains(index)) continue;
            rest.angles.push_back(geometry_.angles[index]);
            w.insert(w.end(), view(index).begin(), view(index).end());
        }
        return misfitWithOwnAxis(w, rest);
    }

    std::optional<Doubt> blankViews() const {
        std::set<std::size_t> odd;
        for (const std::size_t place : oddViews()) odd.insert(scan_.views[place]);
        if (odd.empty()) return std::nullopt;
        const std::string named =
            odd.size() == 1 ? "View " + viewsText(odd) + " is" : "Views " + viewsText(odd, ", ") + " are";
        odd.insert(scan_.dropped.begin(), scan_.dropped.end());
        return Doubt{Doubt::Kind::BlankViews,
                     named + " far darker or brighter than the views around, as when the beam is lost.",
                     {{"drop-views", viewsText(odd)}}};
    }

    /// The least mean square of first(i) − second(shift ± i), over shifts within `reach` of `centre`.
    double mismatch(ConstSpan first, ConstSpan second, double direction, double centre, double reach) const {
        constexpr int steps = 12;
        double least = infinity;
        for (int step = -steps; step <= steps; ++step) {
            Vector differences;
            for (std::size_t i = 0; i < bins_; ++i) {
                const double at = centre + reach * step / steps + direction * static_cast<double>(i);
                if (!(at >= 0 && at < static_cast<double>(bins_ - 1))) continue;
                const auto left = static_cast<std::size_t>(at);
                differences.push_back(first[i] - std::lerp(second[left], second[left + 1], at - std::floor(at)));
            }
            if (differences.size() > bins_ / 4)
                least = std::min(least, dot(differences, differences) / static_cast<double>(differences.size()));
        }
        return least;
    }

    /// A range that includes its end has a last view that repeats the first, mirrored after half a turn.
    std::optional<Doubt> repeatedView() const {
        constexpr std::size_t leastViews = 8;
        if (!usesRange() || scan_.options.includeStop || viewCount() < leastViews) return std::nullopt;
        const double step = std::abs(geometry_.angles[1] - geometry_.angles[0]);
        const double halfTurns =
            (std::abs(geometry_.angles.back() - geometry_.angles.front()) + step) / std::numbers::pi;
        const bool isHalf = std::abs(halfTurns - 1) < step / 10 && !geometry_.fan;
        if (!isHalf && std::abs(halfTurns - 2) > step / 10) return std::nullopt;
        const std::size_t last = viewCount() - 1;
        const auto smooth = [&](std::size_t index) { return smoothedAlongDetector(view(index), bins_); };
        const double reach = isHalf ? 3 : 0;
        const double neighbours = std::min(mismatch(smooth(0), smooth(1), 1, 0, reach),
                                           mismatch(smooth(last), smooth(last - 1), 1, 0, reach));
        const double ends = isHalf ? mismatch(smooth(0), smooth(last), -1, 2 * geometry_.axisIndex(), reach)
                                   : mismatch(smooth(0), smooth(last), 1, 0, 0);
        constexpr double alikeShare = 0.25;
        if (!(ends < alikeShare * neighbours && neighbours > ends_.noise * ends_.noise)) return std::nullopt;
        return Doubt{Doubt::Kind::RepeatedView,
                     fmt::format("The last view repeats the first{}, so the range seems to include its end.",
                                 isHalf ? ", mirrored" : ""),
                     {{"include-stop", true}}};
    }

    std::optional<Doubt> unevenBeam() const {
        constexpr double lowShare = 0.05;
        Vector aboveAir;
        for (std::size_t index = 0; index < viewCount(); ++index) {
            const double air = std::min(0.0, ends_.airOf(index).value_or(0));
            for (const double value : view(index)) aboveAir.push_back(value - air);
        }
        const double brightest = -quantileOf(std::move(aboveAir), lowShare);
        if (brightest <= mostBrightness * ends_.contrast + 2 * ends_.noise) return std::nullopt;
        return Doubt{
            Doubt::Kind::UnevenBeam,
            fmt::format("Parts of the air read {:.2g} below zero in log data, so the beam is uneven. {}", brightest,
                        scan_.files.has("white1") ? "Check that --flat-field belongs to this scan."
                                                  : "Give --flat-field.")};
    }

    std::optional<Doubt> airLevel() const {
        Vector levels;
        for (std::size_t index = 0; index < viewCount(); ++index) {
            if (const auto air = ends_.airOf(index)) levels.push_back(*air);
        }
        if (scan_.options.air == Air::Edges || levels.size() < viewCount() * 3 / 4) return std::nullopt;
        const double low = quantileOf(levels, 0.1);
        const double high = quantileOf(levels, 0.9);
        if (std::max(-low, high) <= mostAir * ends_.contrast + ends_.noise) return std::nullopt;
        // In noise, the part of the object that runs off the detector can pass for air. A container reads steadier.
        constexpr double mostAdded = 0.015;
        constexpr double steady = 0.1;
        if (high - low > steady * std::max(-low, high) && misfitAddedByLevelling(w_, geometry_) > mostAdded)
            return std::nullopt;
        return Doubt{
            Doubt::Kind::AirLevel,
            fmt::format(
                "The detector's ends read from {:.3g} to {:.3g} in log data, where air should read 0.{}", low, high,
                ends_.isEnclosed() ? " That is taken for something wider around the object, which can be left out."
                                   : ""),
            {{"air", "edges"}}};
    }

    /// With few views, the object's own edges do not blur in the mean. Unlike rings, they differ from one half of
    /// the views to the other.
    double offsetsOfObject() const {
        std::array<Vector, 2> halves;
        for (std::size_t index = 0; index < viewCount(); ++index)
            std::ranges::copy(view(index), std::back_inserter(halves.at(index % 2)));
        Vector difference = ringOffsets(halves[0], bins_, geometry_.axisIndex());
        combine(-0.5, ringOffsets(halves[1], bins_, geometry_.axisIndex()), 0.5, difference);
        return deviationOf(std::move(difference));
    }

    std::optional<Doubt> rings() const {
        constexpr std::size_t leastViews = 16;
        if (scan_.options.rings == Rings::Remove || viewCount() < leastViews) return std::nullopt;
        Vector sizes = ringOffsets(w_, bins_, geometry_.axisIndex());
        for (double& size : sizes) size = std::abs(size);
        const double jitter =
            std::max(ends_.noise / std::sqrt(static_cast<double>(viewCount())), offsetsOfObject());
        const auto worst = std::ranges::max_element(sizes);
        if (*worst <= mostRing * ends_.contrast + 6 * jitter &&
            medianOf(sizes) <= std::hypot(mostRingSpread * ends_.contrast, jitter))
            return std::nullopt;
        return Doubt{
            Doubt::Kind::Rings,
            fmt::format("Some bins differ from their neighbours in every view, bin {} by {:.2g} in log data, which "
                        "draws rings.",
                        scan_.firstColumn + static_cast<std::size_t>(worst - sizes.begin()), *worst),
            {{"rings", "remove"}}};
    }

    const ScanAsRead& scan_;
    ConstSpan w_;
    const Geometry& geometry_;
    std::size_t bins_;
    DetectorEnds ends_;
    mutable std::optional<bool> isStarved_;
};

bool hasPatterns(const Geometry& geometry) {
    constexpr std::size_t leastBins = 12;
    constexpr std::size_t leastViews = 4;
    return geometry.bins >= leastBins && geometry.angles.size() >= leastViews;
}

/// Zingers would pass for other flaws, so those are looked for without them.
template <class Examine>
std::vector<Doubt> besideZingers(const ScanAsRead& scan, const Examine& examine) {
    if (!hasPatterns(scan.geometry)) return {};
    const std::optional<Doubt> zingers = zingersIn(scan);
    if (!zingers) return examine(scan);
    Vector cleaned(scan.sinogram.begin(), scan.sinogram.end());
    for (const Zinger& zinger : findZingers(scan.sinogram, scan.geometry)) cleaned[zinger.ray] = zinger.expected;
    ScanAsRead without = scan;
    without.sinogram = cleaned;
    std::vector<Doubt> found = examine(without);
    // They may also have misled the search for the axis.
    std::erase_if(found, [](const Doubt& doubt) { return doubt.remedy.has("axis-offset"); });
    found.insert(found.begin(), *zingers);
    return found;
}

}  // namespace

std::vector<Doubt> doubtsAbout(const ScanAsRead& scan) {
    return besideZingers(scan, [](const ScanAsRead& read) { return Doubter(read).doubts(); });
}

std::vector<Doubt> doubtsAboutSlice(const ScanAsRead& scan, double contrast) {
    return besideZingers(scan, [&](const ScanAsRead& read) { return Doubter(read, contrast).flaws(); });
}

}  // namespace ipmscope
