#include "core/ipm/problem.hpp"

#include <algorithm>
#include <cmath>

namespace ipmscope {
namespace {

double orOne(double scale) {
    return scale > 0 ? scale : 1;
}

double boundViolation(const QuadraticProgram& program, const BoundPairs& pairs, const Point& point,
                      const Residuals& residuals) {
    if (residuals.boundNorm == 0) return 0;
    double worst = 0;
    for (std::size_t k = 0; k < pairs.size(); ++k) {
        const double terms =
            std::abs(point.x[pairs.variable[k]]) + std::abs(pairs.bound[k]) + program.smallVariable;
        worst = std::max(worst, std::abs(residuals.rB[k]) / terms);
    }
    return worst;
}

}  // namespace

Start Problem::start(const BoundPairs& pairs, const SolverSettings& /*settings*/) const {
    const QuadraticProgram& qp = program();
    Vector x(qp.variables());
    for (std::size_t j = 0; j < x.size(); ++j) {
        const double margin = std::min(qp.smallVariable, (qp.upper[j] - qp.lower[j]) / 2);
        x[j] = std::min(std::max(0.0, qp.lower[j] + margin), qp.upper[j] - margin);
    }
    Point point = interiorPoint(qp, pairs, std::move(x), orOne(maxAbs(qp.c)));
    // Equal bounds leave no interior, and a huge one swallows the margin. Such a slack starts apart from x.
    std::ranges::replace(point.t, 0.0, qp.smallVariable);
    return {std::move(point)};
}

double Problem::primalScale(const Point& point, const Residuals& /*residuals*/) const {
    const double rightHandSide = norm(program().b);
    return rightHandSide > 0 ? rightHandSide : norm(point.x) + program().smallVariable;
}

Assessment Problem::assess(const BoundPairs& pairs, const Point& point, const Residuals& residuals,
                           Preset preset) const {
    const QuadraticProgram& qp = program();
    const double linear = dot(qp.c, point.x);
    const double quadratic = dot(point.x, residuals.Qx) / 2;
    const double complementarity = dot(point.t, point.s);
    Assessment result{.objective = qp.constant + linear + quadratic,
                      .mu = complementarity / static_cast<double>(std::max<std::size_t>(1, point.t.size()))};

    // The parts of primal minus dual objective, which must not be allowed to cancel.
    result.gap = complementarity + std::abs(dot(point.x, residuals.rD)) + std::abs(dot(point.y, residuals.rP)) +
                 (residuals.boundNorm == 0 ? 0 : std::abs(dot(point.s, residuals.rB)));
    const double cancelled = cancelledShare * (std::abs(qp.constant) + std::abs(linear) + quadratic);
    result.relativeGap = result.gap / std::max({std::abs(result.objective), cancelled, qp.smallObjective});

    if (choicesOf(preset).test == OuterTest::Paper) {
        result.primal = residuals.primalNorm / orOne(norm(qp.b));
        result.dual = residuals.dualNorm / orOne(norm(qp.c));
        result.complementarity = result.mu;
    } else {
        const double dualTerms = std::max({norm(qp.c), norm(residuals.Qx), norm(residuals.ATy), norm(point.s)});
        result.primal = qp.equalities() > 0 ? residuals.primalNorm / orOne(primalScale(point, residuals)) : 0;
        result.dual = residuals.dualNorm / std::max(dualTerms, qp.smallObjective / qp.smallVariable);
        result.complementarity = result.relativeGap;
    }
    result.bounds = boundViolation(qp, pairs, point, residuals);
    return result;
}

}  // namespace ipmscope
