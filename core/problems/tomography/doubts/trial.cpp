#include "core/problems/tomography/doubts/trial.hpp"

#include "core/problems/tomography/doubts/rough_fit.hpp"
#include "core/problems/tomography/scan/alignment.hpp"
#include "core/problems/tomography/scan/extent.hpp"
#include "core/problems/tomography/scan/hardening.hpp"
#include "core/problems/tomography/scan/rings.hpp"
#include "core/problems/tomography/scan/robust.hpp"
#include "core/problems/tomography/scan/zingers.hpp"

namespace ipmscope {
namespace {

/// A figure for a flaw that a coarse image would hardly notice, as a share.
struct Gauge {
    const char* name;
    double (*of)(ConstSpan sinogram, const Geometry& geometry);
};

double zingerShare(ConstSpan sinogram, const Geometry& geometry) {
    return sizeOf(findZingers(sinogram, geometry), sinogram) / norm(sinogram);
}

double ringShare(ConstSpan sinogram, const Geometry& geometry) {
    return rootMeanSquare(ringOffsets(sinogram, geometry.bins, geometry.axisIndex())) / rootMeanSquare(sinogram);
}

double jitterShare(ConstSpan sinogram, const Geometry& geometry) {
    return unsteadiness(sinogram, geometry);
}

double largestJumpOfTotals(ConstSpan sinogram, const Geometry& geometry) {
    Vector totals;
    for (const std::size_t view : risingOrder(geometry.angles))
        totals.push_back(meanOf(sinogram.subspan(view * geometry.bins, geometry.bins)));
    double jump = 0;
    for (std::size_t k = 1; k < totals.size(); ++k) jump = std::max(jump, std::abs(totals[k] - totals[k - 1]));
    return jump / rootMeanSquare(sinogram);
}

double airShare(ConstSpan sinogram, const Geometry& geometry) {
    const DetectorEnds ends(sinogram, geometry.bins);
    Vector levels;
    for (std::size_t view = 0; view < ends.views.size(); ++view) levels.push_back(ends.airOf(view).value_or(0));
    return rootMeanSquare(levels) / rootMeanSquare(sinogram);
}

/// Estimated afresh, so that a remedy that falls short shows.
double hardeningShare(ConstSpan sinogram, const Geometry& geometry) {
    const std::optional<HardeningEstimate> found = estimateHardening(sinogram, geometry);
    return found ? found->gain / (1 + found->gain) : 0;
}

std::optional<Gauge> gaugeOf(Doubt::Kind kind) {
    switch (kind) {
    case Doubt::Kind::Zingers: return Gauge{"the zingers' share of the data", zingerShare};
    case Doubt::Kind::Rings: return Gauge{"the rings' share of the data", ringShare};
    case Doubt::Kind::Jitter: return Gauge{"the change between neighbouring views", jitterShare};
    case Doubt::Kind::BlankViews: return Gauge{"the largest jump in the views' totals", largestJumpOfTotals};
    case Doubt::Kind::AirLevel: return Gauge{"the level of the air", airShare};
    case Doubt::Kind::Hardening: return Gauge{"the loss in thick parts", hardeningShare};
    default: return std::nullopt;
    }
}

/// Of the energy that has most.
double readGauge(const Gauge& gauge, const TomographyData& data) {
    double most = 0;
    for (std::size_t first = 0; first < data.w.size(); first += data.geometry.rays())
        most = std::max(most, gauge.of(ConstSpan(data.w).subspan(first, data.geometry.rays()), data.geometry));
    return most;
}

}  // namespace

Remedy judgeRemedy(const Doubt& doubt, const TomographyData& before, const TomographyData& after) {
    using enum Remedy::Outcome;
    // New weights leave the data as they are, so both images are judged by those weights.
    const bool reweighs = before.rayWeights.empty() && after.rayWeights.size() == before.w.size();
    // Less air leaves less data, of which the same residual would be a larger share.
    const double rescaling = doubt.kind == Doubt::Kind::AirLevel ? norm(after.w) / norm(before.w) : 1;
    const Remedy::Measure misfit{"what a coarse image leaves unexplained",
                                 posedMisfit(before, reweighs ? after.rayWeights : before.rayWeights),
                                 rescaling * posedMisfit(after, after.rayWeights)};
    const auto verdict = [&](const Remedy::Measure& measure, double mostLeft) {
        return Remedy::tried(doubt, measure.after < mostLeft * measure.before ? Kept : Rejected, measure);
    };
    constexpr double clearlyLess = 0.9;
    constexpr double noMore = 1.02;
    // Sharper edges alone fit coarse pixels worse, and undoing hardening raises all contrast within the object.
    const double clearlyMore = doubt.kind == Doubt::Kind::Hardening ? 1.7 : 1.2;
    if (const std::optional<Gauge> gauge = gaugeOf(doubt.kind)) {
        if (misfit.after > clearlyMore * misfit.before) return Remedy::tried(doubt, Rejected, misfit);
        // True hardening goes altogether; a rim that really is denser goes only in part.
        const double mostLeft = doubt.kind == Doubt::Kind::Hardening ? 0.5 : clearlyLess;
        const Remedy own = verdict({gauge->name, readGauge(*gauge, before), readGauge(*gauge, after)}, mostLeft);
        const Remedy coarse = verdict(misfit, clearlyLess);
        return own.outcome != Kept && coarse.outcome == Kept ? coarse : own;
    }
    // Cut the wrong way, a tall object gives the same view again and again, which a round one explains as well.
    constexpr double roughness = 0.02;
    if (doubt.kind == Doubt::Kind::Axes)
        return Remedy::tried(doubt, misfit.after < misfit.before + roughness ? Kept : Rejected, misfit);
    // These rest on evidence that one slice's coarse image does not see, so it is enough that it agrees.
    const bool isFine = doubt.kind == Doubt::Kind::RepeatedView || doubt.kind == Doubt::Kind::TiltedAxis ||
                        doubt.kind == Doubt::Kind::AxesApart;
    return verdict(misfit, isFine ? noMore : clearlyLess);
}

}  // namespace ipmscope
