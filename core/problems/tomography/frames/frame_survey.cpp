#include "core/problems/tomography/frames/frame_survey.hpp"

#include "core/problems/tomography/scan/extent.hpp"
#include "core/problems/tomography/scan/robust.hpp"

namespace ipmscope {
namespace {

constexpr const char* surveyName = "frames-survey";

/// A frame in which the beam was lost would outweigh all others.
void dropBlankFrames(std::vector<CoarseFrame>& frames) {
    Vector levels;
    Vector contrasts;
    for (const CoarseFrame& frame : frames) {
        levels.push_back(meanOf(frame.cells.values));
        contrasts.push_back(quantileOf(frame.cells.values, 0.99) - quantileOf(frame.cells.values, 0.01));
    }
    const double usual = medianOf(levels);
    const double mostChange = medianOf(contrasts);
    std::erase_if(frames, [&](const CoarseFrame& frame) {
        return std::abs(meanOf(frame.cells.values) - usual) > mostChange;
    });
}

std::vector<CoarseFrame> aDozenOf(const std::vector<CoarseFrame>& frames) {
    std::vector<CoarseFrame> some(std::min<std::size_t>(frames.size(), 12));
    for (std::size_t k = 0; k < some.size(); ++k) some[k] = frames[k * frames.size() / some.size()];
    return some;
}

}  // namespace

FrameSurvey::FrameSurvey(std::vector<CoarseFrame> spread, std::vector<CoarseFrame> ends) {
    ends.insert(ends.begin(), spread.front());
    dropBlankFrames(spread);
    for (const LeanWanted wanted : {LeanWanted::Angle, LeanWanted::OnlyMismatch}) {
        fits_.push_back(leanOfMean(spread, wanted));
        fits_.push_back(leanAtSeam(ends.at(0), ends.at(1), ends.at(2), ends.at(3), wanted));
        fits_.push_back(leanOfSums(aDozenOf(spread), wanted));
        for (std::vector<CoarseFrame>* frames : {&spread, &ends}) {
            for (CoarseFrame& frame : *frames) frame = frame.transposed();
        }
    }
}

std::optional<FrameSurvey> FrameSurvey::keptIn(const Dataset& scan) {
    if (!scan.has(surveyName)) return std::nullopt;
    const Vector& numbers = scan.list(surveyName, 6 * Ways);
    FrameSurvey survey;
    for (std::size_t at = 0; at < numbers.size(); at += 3)
        survey.fits_.push_back({numbers[at], numbers[at + 1], numbers[at + 2]});
    return survey;
}

void FrameSurvey::keepIn(Dataset& scan) const {
    Vector numbers;
    for (const LeanFit& fit : fits_) numbers.insert(numbers.end(), {fit.degrees, fit.spread, fit.mismatch});
    scan.arrays[surveyName] = Array::list(std::move(numbers));
}

void FrameSurvey::mirror() {
    for (LeanFit& fit : fits_) fit.degrees = -fit.degrees;
}

bool FrameSurvey::holds(Way way, const Geometry& geometry) {
    if (way == OfMean) return coversFullTurn(geometry);
    if (way == OfSums) return !geometry.fan;
    const auto [least, most] = std::ranges::minmax(geometry.angles);
    const double step = (most - least) / static_cast<double>(geometry.angles.size() - 1);
    const double missingSteps = (std::numbers::pi - (most - least)) / step;
    // The gap is bridged along a straight line.
    constexpr double longestStep = 8 * radiansPerDegree;
    return step < longestStep && missingSteps > -0.5 && missingSteps < 4;
}

std::optional<LeanFit> FrameSurvey::lean(const Geometry* geometry) const {
    LeanFit best;
    for (const Way way : {OfMean, AtSeam, OfSums}) {
        if ((geometry == nullptr || holds(way, *geometry)) && fits_[way].spread < best.spread) best = fits_[way];
    }
    // In simulated scans the error was about a fifth of the spread.
    constexpr double mostSpread = 2.5;
    return best.spread < mostSpread ? std::optional(best) : std::nullopt;
}

bool FrameSurvey::liesAlongRows(const Geometry& geometry) const {
    // Shares of the mismatch as read. In simulated scans, in any beam, they were below 0.5 or above 2.
    const double ofSums = transposed(OfSums).mismatch / fits_[OfSums].mismatch;
    if (!(fits_[OfSums].mismatch < infinity)) return false;
    for (const Way way : {OfMean, AtSeam}) {
        if (!holds(way, geometry)) continue;
        // Sums alone would be misled by stripes in the beam that move, and a mirror by an object that is symmetric.
        const double ofMirror = transposed(way).mismatch / std::min(fits_[way].mismatch, 1.0);
        const bool isTooNarrowForSums = !(ofSums < infinity);
        return isTooNarrowForSums ? ofMirror < 0.02 : ofMirror < 0.5 && ofSums < 0.7;
    }
    return ofSums < 0.1 && transposed(OfSums).mismatch < 0.5;
}

}  // namespace ipmscope
