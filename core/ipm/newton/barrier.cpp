#include "core/ipm/newton/barrier.hpp"

#include <algorithm>
#include <cmath>

#include "core/ipm/each_pair.hpp"

namespace ipmscope {

void setBarrierDiagonal(const Trial& trial, double tightening, Vector& D) {
    const QuadraticProgram& program = trial.program;
    const Point& point = trial.point;
    resizeShared(D, program.variables());
    if (trial.pairs.orthant && program.primalRegularisation == 0)
        return forEachIndex(D.size(), [&](std::size_t j) { D[j] = point.s[j] / point.t[j]; });
    // It holds back variables that have far to go, so it shrinks as they grow, and when progress slows.
    constexpr double mostShrinking = 1e8;
    forEachIndex(D.size(), [&](std::size_t j) {
        D[j] = tightening * program.primalRegularisation / std::clamp(std::abs(point.x[j]), 1.0, mostShrinking);
    });
    forEachPair(trial.pairs, [&](std::size_t k, std::size_t j, double /*sign*/, double /*bound*/) {
        D[j] += point.s[k] / point.t[k];
    });
    if (trial.pairs.orthant) return;
    // A free variable without curvature would leave a zero on the diagonal. This is the term that files get.
    constexpr double regularisationOfFree = 1e-9;
    for (std::size_t j = 0; j < D.size(); ++j) {
        if (D[j] == 0 && (program.diagonalQ ? (*program.diagonalQ)[j] == 0 : !program.Q))
            D[j] = regularisationOfFree;
    }
}

}  // namespace ipmscope
