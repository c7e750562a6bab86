#include "core/problems/tomography/doubts/physical_flaws.hpp"

#include <fmt/format.h>

#include "core/problems/tomography/doubts/rough_fit.hpp"
#include "core/problems/tomography/scan/alignment.hpp"
#include "core/problems/tomography/scan/columns.hpp"
#include "core/problems/tomography/scan/hardening.hpp"
#include "core/problems/tomography/scan/ray_noise.hpp"
#include "core/problems/tomography/scan/robust.hpp"
#include "core/problems/tomography/scan/scan_mending.hpp"
#include "core/problems/tomography/scan/zingers.hpp"

namespace ipmscope {
namespace {

double starvedShareOf(const ScanAsRead& scan) {
    double share = 0;
    for (std::size_t e = 0; e < scan.energies.size(); ++e) {
        // With the hardening undone, a ray seems darker than it was.
        Vector measured = scan.energies[e].w;
        if (const double a = hardeningOf(scan.options, e); a > 0) {
            for (double& value : measured) value = 2 * value / (1 + std::sqrt(1 + 4 * a * std::max(value, 0.0)));
        }
        share = std::max(share, starvedShare(measured, scan.energies[e].exposure));
    }
    // A few such rays draw no streaks to speak of.
    constexpr double leastShare = 0.002;
    constexpr double leastRays = 10;
    return share >= std::max(leastShare, leastRays / static_cast<double>(scan.sinogram.size())) ? share : 0;
}

/// The part of the shifts that changes from view to view. A wrong angle or a hardening beam gives smooth ones.
double scatterOf(const Vector& shifts, const Geometry& geometry) {
    Vector sorted;
    for (const std::size_t view : risingOrder(geometry.angles)) sorted.push_back(shifts[view]);
    Vector bends;
    for (std::size_t k = 1; k + 1 < sorted.size(); ++k)
        bends.push_back(sorted[k - 1] - 2 * sorted[k] + sorted[k + 1]);
    return rootMeanSquare(bends) / std::sqrt(6.0);
}

std::optional<Jitter> jitterOf(ConstSpan sinogram, const Geometry& geometry, const DetectorEnds& ends) {
    // In bins; and the share that alignment must leave of either measure.
    constexpr double leastScatter = 0.3;
    constexpr double mostLeft = 0.75;
    const Vector shifts = findShifts(sinogram, geometry, ends);
    if (shifts.empty() || scatterOf(shifts, geometry) < leastScatter) return std::nullopt;
    const double misfit = misfitWithOwnAxis(shiftedViews(sinogram, geometry.bins, shifts), geometry);
    // Views that lie far apart differ anyway, and only an image can tell that they have become steadier.
    constexpr double visibleMisfit = 0.015;
    if (unsteadiness(sinogram, geometry, shifts) > mostLeft * unsteadiness(sinogram, geometry) &&
        !(std::max(misfit, visibleMisfit) < mostLeft * misfitWithOwnAxis(sinogram, geometry)))
        return std::nullopt;
    return Jitter{{Doubt::Kind::Jitter,
                   fmt::format("The views jitter sideways by about {:.2g} bins, which blurs the image.",
                               rootMeanSquare(shifts)),
                   {{"align", "auto"}}},
                  misfit};
}

}  // namespace

std::optional<Doubt> shadedEdgesIn(const ScanAsRead& scan) {
    const std::optional<Columns> lit = litColumns(scan.sinogram, scan.geometry.bins);
    if (!lit) return std::nullopt;
    const Columns inFile{scan.firstColumn + lit->first, scan.firstColumn + lit->end};
    return Doubt{
        Doubt::Kind::ShadedEdges,
        fmt::format("{} columns at the detector's edge are dark in every view, as in a collimator's shadow.",
                    scan.geometry.bins - lit->count()),
        {{"crop", inFile.text()}}};
}

std::optional<Doubt> zingersIn(const ScanAsRead& scan) {
    if (scan.options.zingers == Zingers::Remove) return std::nullopt;
    constexpr double leastShare = 0.003;
    for (const LogEnergy& energy : scan.energies) {
        std::vector<Zinger> zingers = findZingers(energy.w, scan.geometry);
        // The others might be narrow gaps in the object.
        std::erase_if(zingers, [](const Zinger& zinger) { return !zinger.outshinesBeam; });
        if (sizeOf(zingers, energy.w) <= leastShare * norm(energy.w)) continue;
        return Doubt{Doubt::Kind::Zingers,
                     fmt::format("Lone readings are brighter than the open beam ({} of them). Such zingers "
                                 "draw streaks.",
                                 zingers.size()),
                     {{"zingers", "remove"}}};
    }
    return std::nullopt;
}

bool hasStarvedRays(const ScanAsRead& scan) {
    return starvedShareOf(scan) > 0;
}

std::optional<Doubt> starvedRaysIn(const ScanAsRead& scan) {
    const double share = scan.options.weighting == Weighting::Counts ? 0 : starvedShareOf(scan);
    if (share == 0) return std::nullopt;
    return Doubt{
        Doubt::Kind::StarvedRays,
        fmt::format("{:.2g}% of the rays have few counts or none, as behind metal. Their noise draws streaks.",
                    100 * share),
        {{"weighting", "counts"}}};
}

std::optional<Doubt> hardeningIn(const ScanAsRead& scan) {
    if (scan.options.hardening) return std::nullopt;
    const std::optional<HardeningEstimate> found = estimateHardening(scan.sinogram, scan.geometry);
    // Telling two materials apart multiplies the loss, so a slighter one counts.
    constexpr double leastGainOfTwo = 0.025;
    constexpr double leastSpread = 0.002;
    const bool hasTwo = scan.energies.size() > 1;
    if (!found || !(found->isPlain || (hasTwo && found->gain > leastGainOfTwo && found->before > leastSpread &&
                                       found->after < found->before / 2)))
        return std::nullopt;
    const std::string evidence =
        fmt::format("{}, as under beam hardening. Thick parts read about {:.0f}% too little.",
                    found->basis == HardeningEstimate::Basis::FlatMaterial
                        ? "The commonest material is darker in the middle than at the rim"
                        : "The views' totals fall where the object is thick",
                    100 * found->gain / (1 + found->gain));
    if (!hasTwo) return Doubt{Doubt::Kind::Hardening, evidence, {{"hardening", "auto"}}};
    // Each material hardens the beam in its own way, so one number for each energy may well make the amounts worse.
    return Doubt{Doubt::Kind::Hardening,
                 evidence +
                     " That looks like a change of material, so the amounts may be far off. Measuring the "
                     "attenuations in this scan corrects part of the error."};
}

std::optional<Doubt> axesApartIn(const ScanAsRead& scan) {
    if (scan.energies.size() < 2 || scan.options.align == Align::Auto) return std::nullopt;
    const double apart = axisApart(scan.sinogram, scan.energies.back().w, scan.geometry);
    if (apart == 0) return std::nullopt;
    return Doubt{
        Doubt::Kind::AxesApart,
        fmt::format("The two energies have their axes {:.2g} bins apart, so each edge appears in both materials.",
                    std::abs(apart)),
        {{"align", "auto"}}};
}

std::optional<Jitter> jitterIn(const ScanAsRead& scan, const DetectorEnds& ends) {
    if (scan.options.align == Align::Auto) return std::nullopt;
    std::optional<Jitter> found = jitterOf(scan.sinogram, scan.geometry, ends);
    if (found || scan.energies.size() < 2) return found;
    const Vector& high = scan.energies.back().w;
    found = jitterOf(high, scan.geometry, DetectorEnds(high, scan.geometry.bins));
    // It explains nothing of the first energy's misfit.
    if (found) found->misfit = infinity;
    return found;
}

}  // namespace ipmscope
