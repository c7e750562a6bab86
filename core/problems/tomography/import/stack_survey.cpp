#include "core/problems/tomography/import/stack_survey.hpp"

#include "core/problems/tomography/scan/log_data.hpp"
#include "core/problems/tomography/scan/robust.hpp"

namespace ipmscope {
namespace {

constexpr std::size_t surveyCells = 144;
constexpr std::size_t fewestSurveyed = 12;
constexpr std::size_t mostSurveyed = 48;
/// About a fifth of a second of reading.
constexpr std::size_t quickNumbers = std::size_t{1} << 25U;

std::vector<std::size_t> viewsByAngle(const Dataset& slice) {
    std::vector<std::size_t> views(slice.array("sinogram1").shape[0]);
    std::iota(views.begin(), views.end(), 0);
    if (slice.has("angles") && slice.array("angles").values.size() == views.size()) {
        const Vector& angles = slice.array("angles").values;
        std::ranges::stable_sort(
            views, [&](std::size_t a, std::size_t b) { return std::is_lt(std::weak_order(angles[a], angles[b])); });
    }
    return views;
}

/// Counts and transmissions are brightest where there is least of the object, which is mostly at the rim.
bool isBrightAtRim(const CoarseFrame& frame) {
    const Array cells = withGapsFilled(frame.cells);
    Vector rim;
    for (std::size_t k = 0; k < cells.values.size(); ++k) {
        const std::size_t row = k / frame.columns();
        const std::size_t column = k % frame.columns();
        if (row == 0 || column == 0 || row + 1 == frame.rows() || column + 1 == frame.columns())
            rim.push_back(cells.values[k]);
    }
    return quantileOf(cells.values, 0.1) > 0 && quantileOf(std::move(rim), 0.75) > meanOf(cells.values);
}

/// Turns frames into log data. That may not depend on --data, which can be changed without reading them again.
class FrameLogs {
public:
    FrameLogs(const ImportedStack& stack, const Dataset& slice, const CoarseFrame& example)
        : takesLogs_(slice.has("white1") || isBrightAtRim(example)), open_(example.cells.values.size(), 1) {
        if (slice.has("dark1")) dark_ = medianOf(slice.array("dark1").values);
        if (!stack.flats || !slice.has("white1")) return;
        const Array flat = stack.flats->frame(0);
        if (flat.shape != std::vector{stack.rows, slice.array("sinogram1").shape[1]}) return;
        Vector open = withGapsFilled(CoarseFrame::of(flat, surveyCells).cells).values;
        for (double& value : open) value -= dark_;
        if (medianOf(open) > 0) open_ = std::move(open);
    }

    void apply(CoarseFrame& frame) const {
        Vector& values = frame.cells.values;
        for (std::size_t k = 0; takesLogs_ && k < values.size(); ++k)
            values[k] = -std::log((values[k] - dark_) / open_[k]);
        // Sums of squares must stay finite.
        std::ranges::replace_if(
            values, [](double value) { return !(std::abs(value) < 1e100); }, infinity);
        frame.cells = withGapsFilled(std::move(frame.cells));
    }

private:
    bool takesLogs_;
    Vector open_;
    double dark_ = 0;
};

}  // namespace

bool ImportedStack::isSlowToSurvey(const Dataset& slice) const {
    const std::size_t effort = projections.effort();
    return effort > 1 && fewestSurveyed * effort * rows * slice.array("sinogram1").shape[1] > 4 * quickNumbers;
}

std::optional<FrameSurvey> ImportedStack::survey(const Dataset& slice, bool thorough) const {
    const std::vector<std::size_t> views = viewsByAngle(slice);
    const std::size_t bins = slice.array("sinogram1").shape[1];
    constexpr std::size_t leastLength = 8;
    if (std::min({views.size(), rows, bins}) < leastLength) return std::nullopt;
    const std::size_t affordable = thorough ? mostSurveyed : quickNumbers / (projections.effort() * rows * bins);
    // An even number of them puts each opposite another in a full turn.
    const std::size_t count = std::min(views.size(), std::clamp(affordable / 2 * 2, fewestSurveyed, mostSurveyed));

    const auto frameAt = [&](std::size_t rank) {
        return CoarseFrame::of(projections.frame(views[rank]), surveyCells);
    };
    std::vector<CoarseFrame> spread(count);
    for (std::size_t k = 0; k < count; ++k) spread[k] = frameAt(k * views.size() / count);
    std::vector ends{frameAt(1), frameAt(views.size() - 2), frameAt(views.size() - 1)};
    const FrameLogs logs(*this, slice, spread[count / 2]);
    for (std::vector<CoarseFrame>* frames : {&spread, &ends}) {
        for (CoarseFrame& frame : *frames) logs.apply(frame);
    }
    FrameSurvey found(std::move(spread), std::move(ends));
    if (flips.bins != flips.slices) found.mirror();
    return found;
}

}  // namespace ipmscope
