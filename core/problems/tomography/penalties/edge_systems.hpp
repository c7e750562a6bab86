#pragma once

#include "core/problems/tomography/penalties/edge_elimination.hpp"

namespace ipmscope {

/// What the Newton systems of total variation need to know of the problem without it. G must outlive them.
struct SmoothPart {
    OperatorPtr Q;
    const Differences& G;
    /// For each image, the mean diagonal of Q's data term, and the rest of Q's diagonal.
    Vector nu;
    double rho;
};

/// Solves what an EdgeElimination leaves: by CG or MINRES, preconditioned by a factor of that matrix with a
/// diagonal in place of Q, or directly.
std::unique_ptr<NewtonSystem> makeEdgeSystem(const SmoothPart& smooth, const SolverSettings& settings,
                                             const std::stop_token& stop);

}  // namespace ipmscope
