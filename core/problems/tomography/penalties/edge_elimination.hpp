#pragma once

#include "core/ipm/newton/newton_system.hpp"
#include "core/problems/tomography/penalties/constraints.hpp"
#include "core/problems/tomography/penalties/edge_kernels.hpp"

namespace ipmscope {

/// Takes p, q, z and y out of Newton's equations. What is left is (Q + D + HᵀWH)Δx = f, with W = 1/(p/s_p + q/s_q)
/// for an edge and s_z/z for a cap. Whatever Δx is, the equations of the others then hold exactly.
class EdgeElimination {
public:
    explicit EdgeElimination(const Constraints& H)
        : H_(H), n_(H.n), edges_(H.edges), W_(H.rows()), offset_(H.rows()), products_(2 * n_) {}

    /// `D` is that of all the variables, and must outlive the solves.
    void update(ConstSpan D);
    ConstSpan W() const { return W_; }

    /// Begins a solve that adds to `direction`, and sets `f`.
    void begin(const NewtonRhs& rhs, Direction& direction, Span f);
    /// The parts of the direction that a solver must add to: Δx, and QΔx followed by −HᵀWHΔx.
    Span dx() const { return direction_->parts().dx.first(n_); }
    Span products() { return products_; }

    /// Brings the rest of the direction up to date with those.
    void complete();
    /// The indicators, from those alone.
    void measure(const Trial& trial, bool commonStep, InnerRecord& record) const;

private:
    EdgeSums capSums(const Trial& trial) const;

    const Constraints& H_;
    std::size_t n_;
    std::size_t edges_;
    ConstSpan D_;
    Direction* direction_ = nullptr;
    Vector W_;
    /// Δy = offset − WHΔx
    Vector offset_;
    /// QΔx and HᵀΔy
    Vector products_;
};

}  // namespace ipmscope
