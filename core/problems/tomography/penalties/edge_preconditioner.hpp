#pragma once

#include "core/linalg/grid/grid_factor.hpp"
#include "core/problems/tomography/penalties/edge_systems.hpp"

namespace ipmscope {

/// A factor of Q + D + GᵀWG for each material, with a diagonal in place of Q.
class EdgePreconditioner {
public:
    EdgePreconditioner(const SmoothPart& smooth, std::stop_token stop);

    /// Throws Cancelled when asked to stop.
    void update(ConstSpan D, ConstSpan W);
    void apply(ConstSpan r, Span z) const;

private:
    Differences G_;
    Vector nu_;
    double rho_;
    std::stop_token stop_;
    std::vector<GridFactor> factors_;
};

}  // namespace ipmscope
