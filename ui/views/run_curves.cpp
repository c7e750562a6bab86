#include "ui/views/run_curves.hpp"

namespace ipmscope {

Curve outerCurve(Curve curve, const Run& run, const OuterValue& x, const OuterValue& y) {
    curve.style = Curve::Style::LineWithDots;
    for (const OuterRecord& record : run.outers) {
        if (x(record) && y(record)) curve.points.emplace_back(*x(record), *y(record));
    }
    return curve;
}

Curve residualDots(Curve curve, const Run& run, const std::function<bool(const SolveTrace&)>& counts) {
    curve.style = Curve::Style::Dots;
    for (const SolveTrace& solve : run.solves) {
        const SolveId id = solve.context.id;
        if (solve.end && solve.iterations() > 0 && counts(solve))
            curve.points.emplace_back(id.outer + std::min(0.45, 0.15 * id.solve), solve.end->residual);
    }
    return curve;
}

}  // namespace ipmscope
