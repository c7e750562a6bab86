#include "core/problems/explicit/mehrotra_start.hpp"

#include <algorithm>

#include "core/problems/explicit/preconditioners/schur_factor.hpp"

namespace ipmscope {
namespace {

void shiftIntoInterior(Point& point) {
    // A bound far beyond the others says nothing about the problem's size, and must not set the shifts.
    constexpr double farBound = 1e3;
    // As in Mehrotra's heuristic.
    constexpr double overshoot = 1.5;
    const double far = farBound * std::max(1.0, maxAbs(point.x));
    const double shiftT = std::max(0.0, -overshoot * std::ranges::min(point.t));
    const double shiftS = std::max(0.0, -overshoot * std::ranges::min(point.s));
    double products = 0;
    double sumT = 0;
    double sumS = 0;
    for (std::size_t k = 0; k < point.t.size(); ++k) {
        point.t[k] += shiftT;
        point.s[k] += shiftS;
        if (point.t[k] > far + shiftT) continue;
        products += point.t[k] * point.s[k];
        sumT += point.t[k];
        sumS += point.s[k];
    }
    constexpr double leastShift = 0.1;
    for (std::size_t k = 0; k < point.t.size(); ++k) {
        point.t[k] += std::max(leastShift, sumS > 0 ? products / (2 * sumS) : 0);
        point.s[k] += std::max(leastShift, sumT > 0 ? products / (2 * sumT) : 0);
        point.s[k] *= std::min(1.0, (far + shiftT) / point.t[k]);
    }
}

}  // namespace

Point mehrotraStart(const StandardForm& form, const BoundPairs& pairs, double mostCost) {
    const QuadraticProgram& program = form.program;
    const SparseMatrix& A = *form.A;
    const std::size_t n = program.variables();
    // Rows may depend on one another.
    constexpr double startRegularisation = 1e-8;
    const SchurFactor gram = SchurFactor::ofGram(A, startRegularisation);

    Vector x(n);
    for (std::size_t j = 0; j < n; ++j) x[j] = std::min(std::max(0.0, program.lower[j]), program.upper[j]);
    Vector residual = A.times(x);
    combine(1, program.b, -1, residual);
    Vector y(A.rows());
    gram.solve(residual, y);
    addScaled(1, A.adjointTimes(y), x);

    Vector gradient = form.Q->times(x);
    Vector costs = program.c;
    for (double& cost : costs) cost = std::clamp(cost, -mostCost, mostCost);
    addScaled(1, costs, gradient);
    gram.solve(A.times(gradient), y);
    addScaled(-1, A.adjointTimes(y), gradient);

    Point point = interiorPoint(program, pairs, std::move(x), 0);
    point.y = std::move(y);
    for (std::size_t k = 0; k < pairs.size(); ++k) {
        const std::size_t j = pairs.variable[k];
        const double wanted = pairs.sign[k] * gradient[j];
        const bool isBoxed = program.upper[j] - program.lower[j] < infinity;
        point.s[k] = isBoxed ? std::max(0.0, wanted) : wanted;
    }
    if (pairs.size() > 0) shiftIntoInterior(point);
    // The rest of a cost goes to the bound that it presses on, at the same product t·s.
    for (std::size_t k = 0; k < pairs.size(); ++k) {
        const double rest = pairs.sign[k] * (program.c[pairs.variable[k]] - costs[pairs.variable[k]]);
        if (rest <= 0) continue;
        point.t[k] *= point.s[k] / (point.s[k] + rest);
        point.s[k] += rest;
    }
    return point;
}

}  // namespace ipmscope
