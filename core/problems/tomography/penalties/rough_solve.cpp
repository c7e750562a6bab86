#include "core/problems/tomography/penalties/rough_solve.hpp"

#include "core/linalg/parallel.hpp"
#include "core/support/error.hpp"

namespace ipmscope {

Result solveRoughly(const Problem& problem, double imageTol, bool inSingle, const std::stop_token& stop) {
    const SolverSettings settings{.rule = "energy",
                                  .correctors = 0,
                                  .maxOuter = 40,
                                  .threads = threadCount(),
                                  .centring = {},
                                  .ipmI = {},
                                  .preconditioner = "fourier",
                                  .start = "flat",
                                  .clippedStep = true,
                                  .imageTol = imageTol,
                                  .singlePrecision = inSingle};
    Result result = solve(problem, settings, {.stop = stop, .diagnose = false});
    throwIfCancelled(stop);
    return result;
}

}  // namespace ipmscope
