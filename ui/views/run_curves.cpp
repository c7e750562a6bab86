#include "ui/views/run_curves.hpp"

#include <cmath>

namespace ipmscope {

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
