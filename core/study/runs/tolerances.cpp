#include "core/study/runs/tolerances.hpp"

#include <fmt/format.h>

#include "core/ipm/rules/tolerance_in_force.hpp"

namespace ipmscope {

CeilingUse::CeilingUse(const Run& run) {
    if (run.solves.empty()) return;
    const SolverSettings settings = run.settings();
    for (const SolveTrace& trace : run.solves) {
        if (trace.iterations() == 0) continue;
        const ToleranceInForce tolerance(settings, trace.context);
        ++allSolves;
        solves += tolerance.isSetByCeiling() ? 1 : 0;
        leastTolerance = std::min(leastTolerance.value_or(1), tolerance.value);
    }
}

std::string CeilingUse::sentence() const {
    if (solves == 0) return {};
    return fmt::format(
        "The residual ceiling lowered the inner tolerance in {} of {} solves; the least in force was {:.1e}. "
        "--residual-ceiling off leaves it to --inner-tol and --tol0.",
        solves, allSolves, *leastTolerance);
}

}  // namespace ipmscope
