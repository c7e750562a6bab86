#include "core/ipm/program.hpp"

#include <algorithm>
#include <cmath>

#include "core/ipm/each_pair.hpp"

namespace ipmscope {

BoundPairs::BoundPairs(const QuadraticProgram& program) : orthant(true) {
    const auto isFinite = [](double value) { return std::isfinite(value); };
    const auto count = static_cast<std::size_t>(std::ranges::count_if(program.lower, isFinite) +
                                                std::ranges::count_if(program.upper, isFinite));
    reserveShared(variable, count);
    reserveShared(sign, count);
    reserveShared(bound, count);
    const auto add = [this](std::size_t j, double side, double value) {
        if (!std::isfinite(value)) return;
        variable.push_back(static_cast<std::uint32_t>(j));
        sign.push_back(side);
        bound.push_back(value);
    };
    for (std::size_t j = 0; j < program.variables(); ++j) {
        add(j, 1, program.lower[j]);
        add(j, -1, program.upper[j]);
        orthant = orthant && program.lower[j] == 0 && program.upper[j] == infinity;
    }
}

Point interiorPoint(const QuadraticProgram& program, const BoundPairs& pairs, Vector x, double s) {
    Point point{std::move(x), Vector(program.equalities()), Vector(pairs.size()), Vector(pairs.size(), s)};
    for (std::size_t k = 0; k < pairs.size(); ++k) {
        point.t[k] = pairs.sign[k] * (point.x[pairs.variable[k]] - pairs.bound[k]);
    }
    return point;
}

void Residuals::compute(const QuadraticProgram& program, const BoundPairs& pairs, const Point& point) {
    resizeShared(Qx, program.variables());
    resizeShared(rD, program.variables());
    if (program.Q) program.Q->apply(point.x, Qx);
    if (program.equalities() > 0) {
        resizeShared(rP, program.equalities());
        resizeShared(ATy, program.variables());
        program.A->apply(point.x, rP);
        combine(1, program.b, -1, rP);
        program.A->applyAdjoint(point.y, ATy);
    }
    forEachIndex(rD.size(), [&, hasQ = program.Q != nullptr, hasA = program.equalities() > 0](std::size_t j) {
        rD[j] = program.c[j] + (hasQ ? Qx[j] : 0) - (hasA ? ATy[j] : 0);
    });
    resizeShared(rB, pairs.size());
    // About twenty roundings of x, one for each outer iteration.
    constexpr double rounding = 4e-15;
    forEachPair(pairs, [&](std::size_t k, std::size_t j, double sign, double bound) {
        rD[j] -= sign * point.s[k];
        rB[k] = sign * (point.x[j] - bound) - point.t[k];
        // Near a bound t is far finer than x can resolve, and chasing x's rounding would swamp the direction.
        if (std::abs(rB[k]) <= rounding * (std::abs(point.x[j]) + std::abs(bound))) rB[k] = 0;
    });
    primalNorm = norm(rP);
    dualNorm = norm(rD);
    boundNorm = norm(rB);
}

}  // namespace ipmscope
