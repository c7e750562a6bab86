#include "core/ipm/steps/clipped_step.hpp"

#include "core/ipm/newton/newton_system.hpp"
#include "core/linalg/parallel.hpp"
#include "core/support/error.hpp"

namespace ipmscope {

void checkClippingSuits(const Problem& problem, const BoundPairs& pairs) {
    if (!pairs.orthant || (problem.program().equalities() > 0 && problem.ownSystem() == nullptr))
        throw InputError("clippedStep needs a program with x ≥ 0 and no other bounds or equalities", "clippedStep");
}

void takeClippedStep(const Problem& problem, const Trial& trial, Point& point) {
    constexpr double leastKept = 0.1;
    const PairChanges changes(trial);
    forEachIndex(point.x.size(), [&](std::size_t j) {
        point.s[j] = std::max(point.s[j] + changes.ds(j), leastKept * point.s[j]);
        point.x[j] = point.t[j] = std::max(point.t[j] + changes.dt(j), leastKept * point.t[j]);
    });
    if (const auto* own = problem.ownSystem()) own->restoreEqualities(point);
}

}  // namespace ipmscope
