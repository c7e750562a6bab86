#include "core/problems/tomography/frames/lean_fits.hpp"

#include <functional>

#include "core/problems/tomography/projector/geometry.hpp"
#include "core/problems/tomography/scan/robust.hpp"

namespace ipmscope {
namespace {

/// Cells along a side for the search through all leans and places of the axis.
constexpr std::size_t searchCells = 36;
constexpr double mostLean = 20 * radiansPerDegree;
/// A lean fits almost as well as the best if it leaves no more than this share more.
constexpr double almost = 0.5;
/// Keeps exact data from dividing nothing by nothing.
constexpr double leastCost = 1e-9;

using Cost = std::function<double(double)>;

struct Lowest {
    double at;
    double cost;
};

/// Walks downhill, and then goes to the bottom of the parabola through the last three places.
Lowest descend(const Cost& cost, double at, double step) {
    double here = cost(at);
    double behind = cost(at - step);
    double ahead = cost(at + step);
    if (behind < ahead) {
        std::swap(behind, ahead);
        step = -step;
    }
    constexpr int mostSteps = 12;
    for (int k = 0; k < mostSteps && ahead < here; ++k) {
        at += step;
        behind = std::exchange(here, ahead);
        ahead = cost(at + step);
    }
    const double bend = behind - 2 * here + ahead;
    if (!(bend > 0 && bend < infinity && here <= ahead)) return {at, here};
    const double bottom = at + step * (behind - ahead) / (2 * bend);
    const double there = cost(bottom);
    return there < here ? Lowest{bottom, there} : Lowest{at, here};
}

Lowest lowestOnGrid(const Cost& cost, double reach, double step) {
    Lowest best{0, cost(0)};
    for (int k = 1; k * step <= reach; ++k) {
        for (const double at : {k * step, -k * step}) {
            if (const double there = cost(at); there < best.cost) best = {at, there};
        }
    }
    return best;
}

/// The lean that moves the frame's edge by one cell.
double leanOfOneCell(const CoarseFrame& frame) {
    return std::min(frame.cellHeight / frame.reachOfU(), frame.cellWidth / frame.reachOfV());
}

/// In a narrow frame, a line that leans further soon leaves it.
double reachOfLean(const CoarseFrame& frame) {
    return std::min({mostLean, 2 * frame.reachOfV() / frame.reachOfU(), 2 * frame.reachOfU() / frame.reachOfV()});
}

LeanFit refined(const Cost& cost, double start, const CoarseFrame& frame) {
    const double step = leanOfOneCell(frame) / 2;
    const Lowest best = descend(cost, descend(cost, start, step).at, step / 4);
    LeanFit fit{best.at / radiansPerDegree, infinity, best.cost};
    if (std::abs(best.at) > mostLean) return fit;
    for (double away = step; away < reachOfLean(frame); away *= 2) {
        const auto [lower, higher] = std::minmax({cost(best.at - away), cost(best.at + away)});
        // At the edge of what can be tried, the best lean may lie beyond.
        if (!(higher < infinity)) break;
        const double rise = lower - best.cost;
        if (rise < almost * best.cost) continue;
        fit.spread = away * std::sqrt(almost * best.cost / rise) / radiansPerDegree;
        break;
    }
    return fit;
}

CoarseFrame minus(CoarseFrame frame, const CoarseFrame& other) {
    addScaled(-1, other.cells.values, frame.cells.values);
    return frame;
}

/// Two frames that should be mirror images, and perhaps the way in which each would change toward the other.
class MirrorPair {
public:
    explicit MirrorPair(std::vector<CoarseFrame> frames) : frames_(std::move(frames)) {
        for (CoarseFrame& frame : frames_) frame = frame.blurred();
    }

    const CoarseFrame& frame() const { return frames_.front(); }

    /// Their squared difference over their variance, so that air against air does not win.
    double mismatch(double lean, double offset) const {
        const double cosine = std::cos(lean);
        const double sine = std::sin(lean);
        const auto isInside = [&](double u, double v) {
            return std::abs(u) <= frame().reachOfU() && std::abs(v) <= frame().reachOfV();
        };
        Sums sums;
        // The frames are smooth enough for every other cell to do.
        const int across = static_cast<int>(frame().columns() / 4);
        const int along = static_cast<int>(frame().rows() / 4);
        for (int i = -along; i <= along; ++i) {
            const double u = offset + 2 * i * frame().cellHeight * sine;
            const double v = 2 * i * frame().cellHeight * cosine;
            for (int j = -across; j <= across; ++j) {
                const double du = (2 * j + 0.5) * frame().cellWidth * cosine;
                const double dv = -(2 * j + 0.5) * frame().cellWidth * sine;
                if (!isInside(u + du, v + dv) || !isInside(u - du, v - dv)) continue;
                sums.add(frames_[0].at(u + du, v + dv), frames_[1].at(u - du, v - dv),
                         frames_.size() > 2 ? frames_[2].at(u + du, v + dv) - frames_[3].at(u - du, v - dv) : 0);
            }
        }
        constexpr double leastOverlap = 0.1;
        return sums.count > leastOverlap * (2 * across + 1) * (2 * along + 1) ? sums.mismatch() : infinity;
    }

    /// With the best place of the axis near `offset`.
    Lowest placed(double lean, double offset) const {
        return descend([&](double at) { return mismatch(lean, at); }, offset, frame().cellWidth / 4);
    }

    Lowest placedAnywhere(double lean) const {
        const auto cost = [&](double at) { return mismatch(lean, at); };
        return placed(lean, lowestOnGrid(cost, frame().reachOfU(), frame().cellWidth).at);
    }

private:
    struct Sums {
        void add(double a, double b, double change) {
            ++count;
            values += a + b;
            squares += a * a + b * b;
            gaps += a - b;
            squaredGaps += (a - b) * (a - b);
            changes += change;
            squaredChanges += change * change;
            products += (a - b) * change;
        }

        /// A beam that fades is no mismatch, and neither is a gap of up to a few views.
        double mismatch() const {
            constexpr double widestGap = 2;
            const double contrast = squares - values * values / (2 * count);
            const double changing = squaredChanges - changes * changes / count;
            const double shared = products - gaps * changes / count;
            const double gap = changing > 0 ? std::clamp(-shared / changing, 0.0, widestGap) : 0;
            const double left = squaredGaps - gaps * gaps / count + gap * (2 * shared + gap * changing);
            return contrast > leastCost * squares ? std::max(left / contrast, 0.0) + leastCost : infinity;
        }

        double count = 0;
        double values = 0;
        double squares = 0;
        double gaps = 0;
        double squaredGaps = 0;
        double changes = 0;
        double squaredChanges = 0;
        double products = 0;
    };

    std::vector<CoarseFrame> frames_;
};

std::vector<CoarseFrame> shrunkForSearch(std::vector<CoarseFrame> frames) {
    for (CoarseFrame& frame : frames) frame = frame.shrunk(searchCells);
    return frames;
}

LeanFit leanOfMirror(const std::vector<CoarseFrame>& frames, LeanWanted wanted) {
    const MirrorPair rough(shrunkForSearch(frames));
    const double step = leanOfOneCell(rough.frame());
    const double onGrid =
        lowestOnGrid([&](double lean) { return rough.placedAnywhere(lean).cost; }, reachOfLean(rough.frame()), step)
            .at;
    const double near = rough.placedAnywhere(onGrid).at;
    const double start = descend([&](double lean) { return rough.placed(lean, near).cost; }, onGrid, step / 4).at;
    const Lowest axis = rough.placed(start, near);
    // Frames that are the same all along their rows match about any line, so the mismatch is set against that of
    // a line nearby.
    const double aside = 2 * rough.frame().cellWidth;
    const double nearby = std::min(rough.mismatch(start, axis.at - aside), rough.mismatch(start, axis.at + aside));
    constexpr double mostMismatch = 0.25;
    if (!(nearby < infinity && axis.cost < mostMismatch * nearby)) return {};

    LeanFit fit;
    if (wanted == LeanWanted::Angle) {
        const MirrorPair fine(frames);
        const double offset = fine.placed(start, axis.at).at;
        fit = refined([&](double lean) { return fine.placed(lean, offset).cost; }, start, fine.frame());
    }
    fit.mismatch = axis.cost / nearby;
    return fit;
}

CoarseFrame meanOfFrames(const std::vector<CoarseFrame>& frames) {
    CoarseFrame mean = frames.front();
    fill(mean.cells.values, 0);
    for (const CoarseFrame& frame : frames)
        addScaled(1 / static_cast<double>(frames.size()), frame.cells.values, mean.cells.values);
    return mean;
}

/// The squared sums along the lines over the sum of the squares. Noise gives about 4.
double spreadOfSums(const std::vector<CoarseFrame>& changes, double lean) {
    const CoarseFrame& first = changes.front();
    const double drop = first.cellWidth * std::tan(lean);
    const double middle = (static_cast<double>(first.columns()) - 1) / 2;
    // Only lines that cross the whole frame count.
    const double reach = first.reachOfV() - middle * std::abs(drop);
    if (reach < std::max(first.reachOfV() / 3, 4 * first.cellHeight)) return infinity;
    const int lines = static_cast<int>(reach / first.cellHeight / 2);
    double ofSums = 0;
    double ofSquares = 0;
    for (const CoarseFrame& change : changes) {
        Vector sums;
        for (int line = -lines; line <= lines; ++line) {
            double sum = 0;
            for (std::size_t j = 0; j < first.columns(); ++j) {
                const double value =
                    change.inColumn(j, 2 * line * first.cellHeight - (static_cast<double>(j) - middle) * drop);
                sum += value;
                ofSquares += value * value;
            }
            sums.push_back(sum);
        }
        // A beam that fades changes all sums alike.
        const double mean = meanOf(sums);
        for (const double sum : sums) ofSums += (sum - mean) * (sum - mean);
    }
    return ofSquares > 0 ? ofSums / ofSquares + leastCost : infinity;
}

}  // namespace

LeanFit leanOfMean(const std::vector<CoarseFrame>& frames, LeanWanted wanted) {
    const CoarseFrame mean = meanOfFrames(frames);
    return leanOfMirror({mean, mean}, wanted);
}

LeanFit leanAtSeam(const CoarseFrame& first, const CoarseFrame& second, const CoarseFrame& lastButOne,
                   const CoarseFrame& last, LeanWanted wanted) {
    return leanOfMirror({first, last, minus(first, second), minus(last, lastButOne)}, wanted);
}

LeanFit leanOfSums(std::vector<CoarseFrame> frames, LeanWanted wanted) {
    // What is the same in all frames says nothing, and an uneven beam goes with it.
    const CoarseFrame mean = meanOfFrames(frames);
    for (CoarseFrame& frame : frames) {
        frame = minus(frame, mean).blurred();
        const double level = meanOf(frame.cells.values);
        for (double& value : frame.cells.values) value -= level;
    }
    const std::vector<CoarseFrame> rough = shrunkForSearch(frames);
    const Lowest start = lowestOnGrid([&](double lean) { return spreadOfSums(rough, lean); },
                                      reachOfLean(rough.front()), leanOfOneCell(rough.front()) / 2);
    if (!(start.cost < infinity)) return {};
    const Cost cost = [&](double lean) { return spreadOfSums(frames, lean); };
    if (wanted == LeanWanted::Angle) return refined(cost, start.at, mean);
    return {.mismatch = descend(cost, start.at, leanOfOneCell(mean) / 2).cost};
}

}  // namespace ipmscope
