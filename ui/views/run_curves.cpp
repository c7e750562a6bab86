#include "ui/views/run_curves.hpp"

#include <algorithm>
#include <cmath>

#include "core/study/reports/run_series.hpp"

namespace ipmscope {
namespace {

bool hasBaselineColour(const KeptRun& kept) {
    const Options& inForce = kept.run.setup.inForce;
    return (kept.colour == 1 && inForce.is("rule", "fixtol")) || (kept.colour == 2 && inForce.is("rule", "vartol"));
}

/// In the study's order.
std::vector<const KeptRun*> foremostRuns(const Study& study) {
    std::vector<const KeptRun*> runs;
    runs.reserve(study.runs.size());
    for (const KeptRun& kept : study.runs) runs.push_back(&kept);
    if (runs.size() <= mostRunsDrawn) return runs;
    std::ranges::sort(runs, std::greater(), [&](const KeptRun* kept) {
        return std::tuple(kept == &study.runs[study.selected], isComparable(*kept, study),
                          hasBaselineColour(*kept) || !kept->tunedAs.empty(), kept->pinned, kept);
    });
    runs.resize(mostRunsDrawn);
    std::ranges::sort(runs);
    return runs;
}

/// Its own, unless that is taken, or could be mistaken for a shade of the ramp.
Stroke freeStroke(const KeptRun& kept, const std::vector<RunStroke>& taken, bool avoidsRamp) {
    const auto isFree = [&](Stroke stroke) { return std::ranges::count(taken, stroke, &RunStroke::stroke) == 0; };
    if (!avoidsRamp || hasBaselineColour(kept)) {
        int colour = kept.colour;
        const auto looksLikeBaseline = [&] {
            return colour > 2 && (strokeOfRun(colour) == strokeOfRun(1) || strokeOfRun(colour) == strokeOfRun(2));
        };
        while (!isFree(strokeOfRun(colour)) || looksLikeBaseline()) ++colour;
        return strokeOfRun(colour);
    }
    for (const Qt::PenStyle dash : allDashes) {
        for (const Ink ink : {Ink::Red, Ink::Gold, Ink::Muted}) {
            if (isFree({ink, dash})) return {ink, dash};
        }
    }
    for (const Qt::PenStyle dash : {Qt::SolidLine, Qt::DotLine, Qt::DashDotDotLine}) {
        if (isFree({Ink::Orange, dash})) return {Ink::Orange, dash};
        if (isFree({Ink::Green, dash})) return {Ink::Green, dash};
    }
    return {};
}

}  // namespace

std::vector<RunStroke> strokesOfRuns(const Study& study) {
    const std::vector<const KeptRun*> runs = foremostRuns(study);
    std::vector<const KeptRun*> others = runs;
    std::erase_if(others, [](const KeptRun* kept) { return hasBaselineColour(*kept); });
    const std::vector<const KeptRun*> series = longestSeries(others);

    std::vector<RunStroke> strokes;
    std::size_t rank = 0;
    for (const KeptRun* kept : runs) {
        const bool isInSeries = std::ranges::count(series, kept) > 0;
        // Neighbours on the ramp are close in colour, so their dashes differ.
        const Stroke stroke =
            isInSeries ? Stroke{inkOnRamp(static_cast<double>(rank) / static_cast<double>(series.size() - 1)),
                                allDashes.at(rank % allDashes.size())}
                       : freeStroke(*kept, strokes, !series.empty());
        strokes.push_back(
            {static_cast<std::size_t>((isInSeries ? series[rank++] : kept) - study.runs.data()), stroke});
    }
    // Other runs must not interrupt the series.
    if (!series.empty())
        std::ranges::stable_partition(strokes, [](const RunStroke& each) { return each.stroke.ink >= Ink::Ramp; });
    return strokes;
}

bool isComparable(const KeptRun& kept, const Study& study) {
    return !kept.hidden && kept.run.setup.request.family == study.runs[study.selected].run.setup.request.family;
}

std::vector<RunStroke> runsToDraw(const Study& study, bool evenIfSelectedIsHidden) {
    std::vector<RunStroke> runs = strokesOfRuns(study);
    std::erase_if(runs, [&](const RunStroke& each) {
        return !isComparable(study.runs[each.index], study) &&
               !(evenIfSelectedIsHidden && each.index == study.selected);
    });
    return runs;
}

Curve outerCurve(Curve curve, const Run& run, const OuterValue& x, const OuterValue& y) {
    curve.style = Curve::Style::LineWithDots;
    for (const OuterRecord& record : run.outers) {
        if (!std::isnan(x(record).value_or(NAN) + y(record).value_or(NAN)))
            curve.points.emplace_back(*x(record), *y(record));
    }
    return curve;
}

Curve residualDots(Curve curve, const Run& run, const std::function<bool(const SolveTrace&)>& counts) {
    curve.style = Curve::Style::Dots;
    for (const SolveTrace& solve : run.solves) {
        const SolveId id = solve.context.id;
        if (solve.end && solve.iterations() > 0 && !std::isnan(solve.end->residual) && counts(solve))
            curve.points.emplace_back(id.outer + std::min(0.45, 0.15 * id.solve), solve.end->residual);
    }
    return curve;
}

}  // namespace ipmscope
