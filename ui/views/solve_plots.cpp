#include "ui/views/solve_plots.hpp"

#include <QObject>
#include <algorithm>
#include <cmath>

namespace ipmscope {

Guide stopMark(const SolveTrace& solve) {
    const bool isCut = solve.end->reason == StopReason::EndOfTrace;
    return {.at = static_cast<double>(solve.iterations()),
            .label = QString(isCut ? "trace ends at %1" : "stop at %1").arg(solve.iterations()),
            .stroke = {Ink::Text},
            .strong = true,
            .meaning = isCut ? QObject::tr("The other solver stopped here, before the rule would have.")
                             : QObject::tr(
                                   "The solve ended here, and its direction was used as it stood. Any faded curves "
                                   "beyond show how it would have gone on.")};
}

PlotModel solveFrame(const SolveTrace& solve, std::size_t count) {
    const auto made = static_cast<double>(count);
    // While a solve grows, its axis grows in leaps, so that the curves hold still.
    const double end = solve.end
                           ? std::max(made, 8.0)
                           : 20 * std::pow(1.5, std::ceil(std::log(std::max(1.0, made / 20)) / std::log(1.5)));
    PlotModel plot{.xLabel = "inner iteration",
                   .xRange = {0, 1.02 * end},
                   .restingCursor = solve.iterations(),
                   .xMeaning = QObject::tr("One step of CG or MINRES on this linear system. Each costs one product "
                                           "with its matrix, so their number is the work.")};
    if (solve.end) plot.marks = {stopMark(solve)};
    return plot;
}

PlotModel outerFrame(Range iterations) {
    return {.xLabel = "outer iteration",
            .xRange = iterations,
            .xMeaning = QObject::tr("One step of the interior point method. It solves a linear system for the "
                                    "predictor, and one more for each corrector.")};
}

void noteNoEqualities(PaneModel& pane) {
    pane.note = "no equalities, so no primal infeasibility";
    pane.noteMeaning =
        QObject::tr("This problem has no constraints Ax = b, so only the dual equations can be missed.");
}

Curve curveFor(Quantity quantity) {
    return {.name = qString(symbolOf(quantity)), .stroke = strokeOf(quantity), .meaning = meaningOf(quantity)};
}

QString solveTitle(SolveId id) {
    return QStringLiteral("Outer iteration %1, %2").arg(id.outer).arg(qString(solveName(id)));
}

QString innerCount(const SolveTrace& solve) {
    return solve.iterations() == 1 ? QObject::tr("1 inner iteration")
                                   : QObject::tr("%1 inner iterations").arg(solve.iterations());
}

}  // namespace ipmscope
