#pragma once

#include "core/problems/tomography/penalties/constraints.hpp"
#include "core/problems/tomography/tomography_problem.hpp"

namespace ipmscope {

/// An approximate inverse of Q + D + HᵀWH.
class EdgePreconditioner {
public:
    virtual ~EdgePreconditioner() = default;

    /// Throws Cancelled when asked to stop.
    virtual void update(ConstSpan D, ConstSpan W) = 0;
    virtual void apply(ConstSpan r, Span z) const = 0;
};

/// With edges, a factor of that matrix with a diagonal in place of Q. With caps alone, the paper's block for each
/// pixel with the cap in it, and the coarse term. `smooth` and `H` must outlive it.
std::unique_ptr<EdgePreconditioner> makeEdgePreconditioner(const TomographyProblem& smooth, const Constraints& H,
                                                           const std::stop_token& stop);

}  // namespace ipmscope
