#pragma once

#include "core/problems/tomography/penalties/edge_elimination.hpp"
#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {

/// Solves what an EdgeElimination leaves, by CG or MINRES or directly. `smooth` and `H` must outlive it.
std::unique_ptr<NewtonSystem> makeEdgeSystem(const TomographyProblem& smooth, const Constraints& H,
                                             const SolverSettings& settings, const std::stop_token& stop);

}  // namespace ipmscope
